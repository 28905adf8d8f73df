"""mzXML, through pyteomics, which turns its durations into minutes."""

import io
import re
from typing import Any

from labkit.files.source import InputFile
from labkit.gcms.raw.run import RawRun
from labkit.reading.raw_runs.xml_runs import Scan, from_scans, nothing_usable, parsing, scan_kind

_POLARITIES = {"+": "positive", "-": "negative"}


def read(source: InputFile) -> RawRun:
    from pyteomics.mzxml import MzXML

    # ProteoWizard 3.0.18136 writes centroided="1" twice, which no XML parser accepts.
    head = re.sub(rb'(\s\w+="[^"<>]*")\1+', rb"\1", source.data[:20_000])
    with parsing(source, "mzXML") as unpacker:
        reader = MzXML(io.BytesIO(head + source.data[20_000:]), use_index=False)
        reader.compression_type_map = reader.compression_type_map | {"zlib compression": unpacker.inflate}
        scans = [_scan(entry) for entry in reader]
    if run := from_scans(source, "mzXML", scans):
        return run
    raise nothing_usable(source, scans)


def _scan(entry: dict[str, Any]) -> Scan:
    return Scan(
        kind=scan_kind(entry.get("msLevel", 1), entry.get("scanType") == "SIM"),
        polarity=_POLARITIES.get(entry.get("polarity", ""), ""),
        time_min=float(entry["retentionTime"]),
        mz=entry["m/z array"],
        intensity=entry["intensity array"],
    )
