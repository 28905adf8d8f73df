"""What the page calls each setting, for the advice in findings and errors."""

from collections.abc import Iterable
from dataclasses import replace

from labkit.findings import Finding
from labkit.remedy import Remedy, as_typed
from labkit.render.document import Block, Findings

_METHOD = "under “Method changes and TGA columns”"
_PREPARATION = "under “GC-MS sample preparation”"
_FIELDS = {
    "tga.water_percent": "“Water, %”",
    "tga.exempt_percent": "“Exempt compounds, %”",
    "tga.settings.hold_temperature_c": f"“Hold temperature” {_METHOD}",
    "settings.hold_temperature_c": f"“Hold temperature” {_METHOD}",
    "product.density": "“Density”",
    "simulation.surface": "“Surface”",
    "gas.offset_s": "“Spectrometer started later by”",
    "gas.interval_s": "“Time between spectra”",
    "tga.method": "“Method”",
    "gcms.area_percent_total": f"“For area percent only” {_PREPARATION}",
    "gcms.unit": f"the unit {_PREPARATION}",
    "gcms.sample_mass": f"the mass weighed {_PREPARATION}",
    "gcms.dilutions_include_multiplier": f"“If the vendor applied a multiplier” {_PREPARATION}",
    "gcms.settings.weight": f"“Weighting” {_PREPARATION}",
    "gcms.settings.model": f"“Calibration fit” {_PREPARATION}",
    "submission.registrant": "“Registrant” under “Submission”",
    "submission.laboratory": "“Laboratory” under “Submission”",
    "claimed": "“Claimed EP”",
}
_ACTIONS = {
    "tga.blank": "drop the blank run here, and treat it as “TGA blank”",
    "gcms.targets": "drop a target list with it",
    "gcms.standards": "drop a standards table with them",
    "gas.library": "drop your own spectra too, and treat them as “Gas library”",
    "gas.tga": "use the task “Evolved gas”, with that one run",
    "write_samples": "download “Sample table”",
    "intervals": "rank fewer products at a time",
}


def on_the_page(remedy: Remedy) -> str:
    if remedy.setting in _ACTIONS:
        return _ACTIONS[remedy.setting]
    if remedy.setting == "gcms.numbers":
        return "say what its numbers are with “Columns” on the file's card"
    if remedy.setting == "gcms.columns.sample" and remedy.value.isdecimal():
        return f"pick column {remedy.value} as “Sample” with “Columns” on the file's card"
    if ".columns" in remedy.setting:
        what = f"{remedy.value} as the unit" if remedy.setting.endswith("_unit") and remedy.value else "them"
        return f"pick {what} with “Columns” on the file's card"
    field = _FIELDS.get(remedy.setting)
    if not field:
        return f"{as_typed(remedy)} (this page has no field for it)"
    return f"set {field} to {remedy.value}" if remedy.value else f"fill in {field}"


def findings_for_page(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple(replace(finding, message=finding.worded(on_the_page), remedy=None) for finding in findings)


def blocks_for_page(blocks: list[Block]) -> list[Block]:
    return [Findings(findings_for_page(block.items)) if isinstance(block, Findings) else block for block in blocks]
