"""The weather over a field. Each row holds until the next."""

import datetime
from dataclasses import dataclass

from labkit.findings import Finding
from labkit.provenance import FileRecord
from labkit.results import FloatArray


@dataclass(frozen=True, eq=False)
class Weather:
    edges_h: FloatArray  # one more than there are rows; hours from midnight before the first, or as the table counts
    temperature_c: FloatArray
    speed_m_s: FloatArray
    from_degrees: FloatArray  # NaN in a calm
    stability: list[str]
    midnight: datetime.datetime | None
    zone: datetime.timedelta | None
    record: FileRecord
    findings: list[Finding]

    def label(self, hour: float) -> str:
        if self.midnight:
            return f"{self.midnight + datetime.timedelta(minutes=round(60 * hour)):%Y-%m-%d %H:%M}"
        return f"{round(60 * hour) // 60:02}:{round(60 * hour) % 60:02}"
