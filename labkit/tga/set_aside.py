"""Runs that the user leaves out of the EP. That needs a reason, which every result then shows."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from labkit.errors import InputError
from labkit.files.source import InputFile
from labkit.findings import Finding, warning
from labkit.provenance import FileRecord
from labkit.reading.tga import read_runs
from labkit.reading.tga.signals import ColumnChoice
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


def reference(file: InputFile) -> str:
    """FILE, or FILE#NAME."""
    return f"{file.name}#{file.pick}" if file.pick else file.name


@dataclass(frozen=True)
class RunFiles:
    """The files behind one EP."""

    runs: Sequence[InputFile]
    blanks: Sequence[InputFile] = ()
    set_aside: Sequence[tuple[InputFile, str]] = ()  # each with its reason

    def read(self, columns: ColumnChoice) -> tuple[list[TgaRun], list[SetAside]]:
        """The runs that count, and those set aside. A file that is set aside need not be readable."""
        left_out = [each for file, reason in self.set_aside for each in self._left_out(file, reason, columns)]
        names = {each.file for each in left_out} | {reference(file) for file, _ in self.set_aside}
        files = [file for file in self.runs if file.name not in names and reference(file) not in names]
        runs = [run for run in read_runs(files, columns, self.blanks) if run.file not in names]
        return runs, left_out

    def _left_out(self, file: InputFile, reason: str, columns: ColumnChoice) -> list[SetAside]:
        try:
            runs = read_runs([file], columns, self.blanks)
        except InputError:
            runs = []
        if not runs:
            return [SetAside(file=reference(file), reason=reason, source=file.record)]
        return [SetAside(file=run.file, reason=reason, source=run.source, run=run) for run in runs]
