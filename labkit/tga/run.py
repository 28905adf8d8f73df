"""One TGA run, as every reader delivers it."""

from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from labkit.findings import Finding, gather
from labkit.provenance import FileRecord
from labkit.results import FloatArray, Result, plain
from labkit.tga.hold import heating_rate
from labkit.tga.method import TgaSettings, tga_method
from labkit.tga.smoothing import Curve, binned, without_spikes

if TYPE_CHECKING:
    import pandas as pd


def run_file(file: str, name: str) -> str:
    """FILE, or FILE#NAME for one of several runs in a file."""
    return f"{file}#{name}" if name else file


@dataclass(frozen=True)
class RunDetails:
    """What the file's header states, as written."""

    sample: str | None = None
    instrument: str | None = None
    date: str | None = None
    program: tuple[str, ...] = ()
    gas: str | None = None


@dataclass(frozen=True, eq=False)
class TgaRun(Result):
    source: FileRecord
    format: str
    time_min: FloatArray  # from the first row
    temperature_c: FloatArray
    mass: FloatArray  # in mg if in_mg, else on the file's own scale
    in_mg: bool
    recorded_mass: float | None  # the instrument's starting mass, on the scale of `mass`
    details: RunDetails = RunDetails()
    findings: tuple[Finding, ...] = ()
    blank: FileRecord | None = None  # the run that was subtracted
    as_read: "TgaRun | None" = None  # before the blank was subtracted
    name: str = ""  # within its file; empty if the file holds no other run
    clock_start_min: float = 0.0  # the file's own time at the first row; 0 where it gives times of day
    used: str = ""  # its own rows and columns, in words
    others: "tuple[TgaRun, ...]" = ()  # the file's further runs, where it is shown as a whole

    @cached_property
    def smooth_mass(self) -> Curve:
        return without_spikes(binned(self.time_min, self.mass))

    @cached_property
    def smooth_temperature(self) -> Curve:
        return without_spikes(binned(self.time_min, self.temperature_c))

    @property
    def dead(self) -> bool:
        return bool(np.ptp(self.mass) == 0)

    @property
    def file(self) -> str:
        return run_file(self.source.file, self.name)

    @property
    def runs(self) -> "tuple[TgaRun, ...]":
        """This run and the `others`, each on its own."""
        return (replace(self, others=()), *self.others) if self.others else (self,)

    @property
    def heating_rate_c_per_min(self) -> float | None:
        """Of the first climb: until it first gains under half a degree in a minute, or over 150 °C."""
        temperature = self.smooth_temperature
        highest = np.maximum.accumulate(temperature.value)
        a_minute_later = np.interp(temperature.time_min + 1, temperature.time_min, highest)
        stalled = highest[(highest > highest[0] + 15) & (a_minute_later - highest < 0.5)]
        return heating_rate(temperature, stalled.min(initial=highest[0] + 150))

    def mg(self, mass: float | None) -> float | None:
        return float(mass) if self.in_mg and mass is not None and not self.dead else None

    @property
    def early_loss_percent(self) -> float:
        """What was lost between weighing and the first row."""
        return 100 * (1 - float(self.mass[0]) / self.recorded_mass) if self.recorded_mass else 0.0

    def recorded_mass_fits(self, settings: TgaSettings) -> bool:
        return -settings.max_early_gain_percent <= self.early_loss_percent <= settings.max_early_loss_percent

    def initial_mass_in_doubt(self, settings: TgaSettings) -> bool:
        """Whether the recorded starting mass and the first row cannot both be right."""
        return bool(self.recorded_mass) and not self.recorded_mass_fits(settings)

    def initial_mass(self, settings: TgaSettings) -> float:
        if self.recorded_mass and settings.initial_mass == "recorded" and self.recorded_mass_fits(settings):
            return self.recorded_mass
        return float(self.mass[0])

    def to_dict(self) -> dict[str, Any]:
        """Of a file with several runs, the first one's values. `runs` has those of each."""
        each = [run._summary() for run in self.runs]
        return {**each[0], "runs": each, "findings": plain(gather(*(run.findings for run in self.runs)))}

    def _summary(self) -> dict[str, Any]:
        summary = {
            "kind": "tga",
            "format": self.format,
            "file": self.file,
            "sha256": self.source.sha256,
            "name": self.name or None,
            "used": self.used,
            **asdict(self.details),
            "points": len(self.time_min),
            "duration_min": self.time_min[-1],
            "first_temperature_c": self.temperature_c[0],
            "max_temperature_c": np.max(self.temperature_c),
            "heating_rate_c_per_min": self.heating_rate_c_per_min,
            "first_mass_mg": self.mg(self.mass[0]),
            "last_mass_mg": self.mg(self.mass[-1]),
            "recorded_mass_mg": self.recorded_mass if self.in_mg else None,
            "initial_mass_mg": self.mg(self.initial_mass(tga_method().settings)),
            "first_to_last_loss_percent": None if self.dead else 100 * (1 - self.mass[-1] / self.mass[0]),
        }
        return {key: plain(value) for key, value in summary.items()}

    def to_frame(self) -> "pd.DataFrame":
        """Several runs follow one another, with their names in a column `run`."""
        import pandas as pd

        if self.others:
            return pd.concat([run.to_frame().assign(run=run.name) for run in self.runs], ignore_index=True)
        return pd.DataFrame(
            {
                "time_min": self.time_min,
                "temperature_c": self.temperature_c,
                "mass_mg": self.mass if self.in_mg else np.nan,
                "mass_percent": 100 * self.mass / self.initial_mass(tga_method().settings),
            }
        )
