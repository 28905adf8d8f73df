"""Excel and OpenDocument workbooks. Calamine gives the values, and a module for each kind says how they look."""

import io
import re
import struct
import zipfile
from typing import Any

from labkit.errors import InputError
from labkit.files.workbook import ZIP, opened_zip
from labkit.reading.grid import Grid
from labkit.reading.workbooks.appearance import Appearance, check_cells
from labkit.reading.workbooks.worksheet import worksheet

_XLSB_DIMENSION = re.compile(rb"\x94\x01\x10(.{16})", re.DOTALL)
_OTHER_ZIPS = {
    "word/document.xml": "is a Word document. Copy its table into Excel and save that.",
    "ppt/presentation.xml": "is a PowerPoint presentation. Copy its table into Excel and save that.",
    "Index/Document.iwa": "is an Apple Numbers or Pages document. Export it as Excel or CSV.",
    "manifest.json": "seems to be a submission package, which 'labkit verify' checks.",
}


def read_workbook(file: str, data: bytes) -> list[Grid]:
    looks = _zipped_appearances(file, data) if data.startswith(ZIP) else _old_excel_appearances(file, data)
    return [
        worksheet(file, name, rows, looks.get(name) or Appearance(known=bool(looks)), hidden=hidden)
        for name, rows, hidden in _values(file, data)
    ]


def _zipped_appearances(file: str, data: bytes) -> dict[str, Appearance]:
    from labkit.reading.workbooks import ods, xlsx

    with opened_zip(file, data) as archive:
        members = archive.namelist()
        if any(name.lower().endswith("workbook.xml") for name in members):
            return xlsx.appearances(file, archive)
        if "content.xml" in members:
            return ods.appearances(file, archive)
        if "xl/workbook.bin" in members:
            check_cells(file, sum(_xlsb_cells(archive, name) for name in members if "worksheets/sheet" in name))
            return {}
    other = next((cause for member, cause in _OTHER_ZIPS.items() if member in members), None)
    raise InputError(file, other or "is a zip archive, not a workbook. Unpack it, and give the files in it.")


def _xlsb_cells(archive: zipfile.ZipFile, member: str) -> int:
    stated = _XLSB_DIMENSION.search(archive.open(member).read(2000))
    _, last_row, _, last_column = struct.unpack("<4I", stated[1]) if stated else (0, 0, 0, 0)
    return int((last_row + 1) * (last_column + 1))


def _old_excel_appearances(file: str, data: bytes) -> dict[str, Appearance]:
    from labkit.reading.workbooks import xls

    if "EncryptedPackage".encode("utf-16-le") in data:
        raise InputError(file, "is protected by a password. Save a copy without one.")
    try:
        return xls.appearances(file, data)
    except InputError:
        raise
    except Exception:  # instruments write files that xlrd refuses and calamine reads
        return {}


def _values(file: str, data: bytes) -> list[tuple[str, list[list[Any]], bool]]:
    """Each sheet's name, its values, and whether it is hidden."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        hidden = {sheet.name: sheet.visible != SheetVisibleEnum.Visible for sheet in book.sheets_metadata}
        return [(name, book.get_sheet_by_name(name).to_python(skip_empty_area=False), hidden[name]) for name in hidden]
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a damaged file can make the reader panic, and that is no Exception
        cause = "is not a workbook that can be opened. It may be damaged, password-protected or another kind of file."
        raise InputError(file, cause) from None
