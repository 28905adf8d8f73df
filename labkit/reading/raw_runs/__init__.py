"""Raw GC-MS runs, in each format that labkit reads."""

import re

from labkit.errors import InputError
from labkit.files.remembered import remembered
from labkit.files.source import InputFile
from labkit.gcms.raw.run import RawRun
from labkit.reading.raw_runs import agilent_ms, andi, mzml, mzxml
from labkit.reading.raw_runs.unread import why_unread

_BY_SIGNATURE = {
    rb"\ACDF[\x01\x02]": andi.read,
    rb"\A\x01\x32": agilent_ms.read,
    rb"<(mzML|indexedmzML)[\s>]": mzml.read,
    rb"<mzXML[\s>]": mzxml.read,
}


def is_raw(source: InputFile) -> bool:
    return any(re.search(mark, source.data[:4000]) for mark in _BY_SIGNATURE) or why_unread(source) is not None


@remembered
def read_raw(source: InputFile) -> RawRun:
    for mark, read in _BY_SIGNATURE.items():
        if re.search(mark, source.data[:4000]):
            return read(source)
    raise InputError(source.name, why_unread(source) or "is not a raw GC-MS run.")
