"""Peak tables, told apart by their content. One general reader takes all but a few vendors' own forms."""

from labkit.files.remembered import remembered
from labkit.files.source import InputFile
from labkit.gcms.columns import RECOGNISED, PeakColumns
from labkit.gcms.table import GcmsTable
from labkit.reading.layout import Layout
from labkit.reading.peaks import (
    chemstation_area,
    chemstation_library,
    chemstation_quant,
    chemstation_xml,
    general,
    masshunter,
    nist_strd,
    shimadzu,
    xcalibur,
)
from labkit.reading.peaks.refusal import refusal, resemblance

__all__ = ["read_table", "resemblance", "try_read_table"]

# Each returns None for a file that is not its own.
_VENDORS = (
    chemstation_xml,
    chemstation_library,
    chemstation_area,
    chemstation_quant,
    shimadzu,
    xcalibur,
    masshunter,
    nist_strd,
)


@remembered
def _vendors_own(source: InputFile) -> GcmsTable | None:
    return next(filter(None, (reader.read(source) for reader in _VENDORS)), None)


def try_read_table(source: InputFile, columns: PeakColumns | Layout = RECOGNISED) -> GcmsTable | None:
    """For a file that could be anything."""
    columns = _old(columns)
    return _vendors_own(source) or general.read(source, columns, doubting=not columns.named())


def read_table(source: InputFile, columns: PeakColumns | Layout = RECOGNISED) -> GcmsTable:
    """For a file that the user says is a peak table. Columns that the user names come before a vendor's form."""
    columns = _old(columns)
    if columns.named():
        table = general.read(source, columns) or _vendors_own(source)
    else:
        table = _vendors_own(source) or general.read(source, columns)
    if table is None:
        raise refusal(source, columns)
    return table


def _old(layout: PeakColumns | Layout) -> PeakColumns:
    if not isinstance(layout, Layout):
        return layout
    keys = {name: names[0] for name, names in layout.columns} | {f"{name}_unit": unit for name, unit in layout.units}
    return PeakColumns.model_validate(keys)
