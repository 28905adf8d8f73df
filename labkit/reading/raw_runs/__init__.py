"""Raw GC-MS runs, in each format that labkit reads."""

from labkit.errors import InputError
from labkit.files.remembered import remembered
from labkit.files.source import InputFile
from labkit.gcms.raw.run import RawRun
from labkit.reading.raw_runs import agilent_ms, andi, mzml, mzxml
from labkit.reading.raw_runs.unread import why_unread

_READERS = (andi, agilent_ms, mzml, mzxml)


def is_raw(source: InputFile) -> bool:
    return any(reader.recognises(source.data) for reader in _READERS) or why_unread(source) is not None


@remembered
def read_raw(source: InputFile) -> RawRun:
    for reader in _READERS:
        if reader.recognises(source.data):
            run: RawRun = reader.read(source)
            return run
    raise InputError(source.name, why_unread(source) or "is not a raw GC-MS run.")
