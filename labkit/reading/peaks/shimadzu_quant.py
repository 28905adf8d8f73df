"""The quantitative results of a Shimadzu GCMSsolution export.

'Conc.' is area percent where the curve is 'Default', whatever the unit says. Otherwise it includes a sample factor
that the file does not state.
"""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from labkit.files.headings import find
from labkit.files.table import Row, Table
from labkit.findings import Finding, warning
from labkit.gcms.table import Peak, Status, status_of


def quantified(table: Table, rows: Sequence[Row], findings: list[Finding]) -> list[Peak]:
    found = [_peak(table, row) for row in rows]
    peaks = [peak for peak, _ in found]
    factors = [factor for _, factor in found if factor]
    if factors and not any(peak.status == "internal-standard" for peak in peaks):
        factor = float(f"{median(factors):.4g}")
        return [replace(peak, multiplier=1.0 if abs(factor - 1) < 0.01 else factor) for peak in peaks]
    if any(peak.status in ("ok", "manual") for peak in peaks):
        message = (
            "'Conc.' includes any sample amount and dilution factor set in the software, which the "
            "export does not state. Leave those steps out of the preparation, or they count twice."
        )
        findings.append(warning("vendor-factor-unknown", message))
    return peaks


def _peak(table: Table, row: Row) -> tuple[Peak, float | None]:
    """The peak, and for a straight line the factor between its curve and its 'Conc.'."""

    def text(name: str) -> str:
        return row[find(table.columns, name)]

    def number(name: str) -> float | None:
        return table.number(row, find(table.columns, name))

    internal = text("type").lower().startswith(("istd", "i.s"))
    if text("rettime")[:1].isalpha() or not number("area"):
        return Peak(text("name"), "internal-standard" if internal else "not-detected"), None
    area, value, manual = number("area") or 0.0, number("conc"), text("mode").lower() == "manual"
    curve = [number(name) for name in ("constant", "1st", "2nd", "3rd")]
    status: Status = status_of(manual, False)
    if internal:
        status = "internal-standard"
    elif text("calibrationcurve").lower() == "default" and value:
        status = "area-percent"
    elif value is None or all(coefficient == 0 for coefficient in curve) or (value == 0 and not any(curve)):
        status, value = "uncalibrated", None
    elif value <= 0:
        status, value = "below-calibration", value or None
    constant, slope = curve[0] or 0.0, curve[1]
    straight = slope and not any(curve[2:]) and area != constant and status in ("ok", "manual")
    factor = value * slope / (area - constant) if straight and value and slope else None
    return Peak(text("name"), status, number("rettime"), area, value, text("unit") or None, manual=manual), factor
