"""Runs that the user leaves out of the EP. That needs a reason, which every result then shows."""

from dataclasses import dataclass, field, replace

from labkit.findings import Finding, warning
from labkit.provenance import FileRecord
from labkit.tga.evaluate import evaluate_run
from labkit.tga.method import TgaSettings
from labkit.tga.run import TgaRun


@dataclass(frozen=True, eq=False)
class SetAside:
    file: str
    reason: str
    source: FileRecord = field(repr=False)
    run: TgaRun | None = field(default=None, repr=False)  # None if it cannot be read
    mass_loss_percent: float | None = None

    def evaluated(self, settings: TgaSettings) -> "SetAside":
        """With the loss that it would have added, so that a reviewer sees what leaving it out did."""
        if not self.run:
            return self
        return replace(self, mass_loss_percent=evaluate_run(self.run, settings).mass_loss_percent)

    @property
    def finding(self) -> Finding:
        if self.mass_loss_percent is not None:
            gives = f"Its mass loss is {self.mass_loss_percent:.2f} %."
        elif self.run:
            gives = "It gives no mass loss by this method."
        else:
            gives = "It cannot be read."
        return warning("run-set-aside", f"{self.file} was set aside. Reason given: {self.reason.rstrip('.')}. {gives}")
