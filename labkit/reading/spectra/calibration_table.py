"""A laboratory's calibration of its gas traces: for each gas, a column of mmol and a column of peak areas."""

import re

import numpy as np

from labkit.errors import InputError
from labkit.evolved_gas.gases import gas_in, words
from labkit.evolved_gas.measurements import CalibrationLine, GasCalibration
from labkit.files.account import account, used
from labkit.files.headings import Column
from labkit.files.source import InputFile
from labkit.findings import gather, note
from labkit.reading.spectra.grids import headed_tables, numbers

_NOT_APPLIED = "labkit shows these lines, but computes no amounts from them: they hold for one instrument and range."


def read(source: InputFile) -> GasCalibration | None:
    tables = headed_tables(source, re.compile("mmol", re.IGNORECASE), lambda columns: bool(_pairs(columns)))
    if not tables:
        return None
    table = tables[0]
    pairs, lines, findings = _pairs(table.columns), [], [note("calibration-not-applied", _NOT_APPLIED)]
    for gas, columns in pairs.items():
        values, faults = numbers(table, columns)
        mmol, area = values[~np.isnan(values).any(axis=1)].T
        if len(mmol) < 3 or not np.ptp(mmol) or not np.ptp(area):
            raise InputError(source.name, f"a line for {gas} needs three standards that differ.")
        slope, intercept = np.polyfit(mmol, area, 1)
        r = np.corrcoef(mmol, area)[0, 1]
        lines.append(
            CalibrationLine(gas, len(mmol), slope=slope, intercept=intercept, r=r, range_mmol=(min(mmol), max(mmol)))
        )
        findings += faults
    record, unused = account(source, used(table, *(column for pair in pairs.values() for column in pair)))
    return GasCalibration(format="table", inputs=(record,), findings=gather(findings, unused), lines=tuple(lines))


def _pairs(columns: list[Column]) -> dict[str, list[Column]]:
    def by_gas(word: str) -> dict[str, Column]:
        return {gas: c for c in columns if word in words(c.label).split() and (gas := gas_in(c.label))}

    amounts, areas = by_gas("mmol"), by_gas("area")
    return {gas: [amounts[gas], areas[gas]] for gas in amounts if gas in areas}
