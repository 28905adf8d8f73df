"""The instruments' own files: TA Instruments Q-series (.001), and NETZSCH (.ngb-*) through the optional pyngb."""

import logging
import re
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from labkit.errors import InputError
from labkit.files.decoding import split_lines
from labkit.files.source import InputFile
from labkit.files.workbook import ZIP, opened_zip
from labkit.findings import Finding, note, warning
from labkit.reading.columns import read_columns
from labkit.reading.layout import Layout
from labkit.reading.tga.curve import RawCurve, cut_short
from labkit.reading.tga.signals import Signals, schema
from labkit.reading.tga.vendors import described, ta_described, ta_header, ta_signals
from labkit.tga.run import RunDetails

_HEADER = re.compile(rb"\xff\xfe((?:..){1,50000}?)\x0c\x00([\x01-\x1f])(?!\x00(?:[\n\d.\- ]\x00){2})", re.DOTALL)
_END_TIME = -100
_NGB_HEADINGS = ("Time (s)", "Sample temperature (°C)", "Mass change (mg)")


def binary_curves(source: InputFile, layout: Layout) -> list[RawCurve]:
    return _netzsch(source) or _ta_q_series(source, layout)


def _ta_q_series(source: InputFile, layout: Layout) -> list[RawCurve]:
    """The text export's header in UTF-16; a form feed; a byte with the number of signals; then records of floats.

    A time of -100 ends them, and other negative times mark events.
    """
    is_likely = "Nsig".encode("utf-16-le") in source.data[:50_000] and b"\x0c\x00" in source.data[:100_000]
    match = _HEADER.match(source.data) if is_likely else None
    if not match:
        return []
    header = ta_header(split_lines(match[1].decode("utf-16-le", "replace")))
    width = match[2][0]
    if header.get("nsig") != str(width):
        return []
    columns = layout.applied(read_columns([header.all(r"sig\d+")], schema()), schema())
    signals = ta_signals(source.name, columns, layout)
    if len(columns) != width:
        raise InputError(source.name, "its header does not name every signal, so it is damaged. Copy it again.")
    count = (len(source.data) - match.end()) // (4 * width)
    records = np.frombuffer(source.data, "<f4", count * width, match.end()).reshape(count, width)
    ends = np.flatnonzero(records[:, 0] == _END_TIME)
    last = ends[0] if ends.size else count
    with np.errstate(invalid="ignore"):
        values = records[:last, [column.index for column in signals.columns]].astype(float)
    values = values[~(values[:, 0] < 0)]
    back = np.flatnonzero(np.diff(values[:, 0]) < 0)
    if back.size:
        cause = "time runs backwards, so the file is damaged. Copy it again."
        raise InputError(source.name, cause, f"record {back[0] + 2}")
    findings = [] if ends.size else [cut_short("without its end record")]
    return ta_described([RawCurve(signals, values, findings)], header, "TA Q-series binary")


def _netzsch(source: InputFile) -> list[RawCurve]:
    """A zip of binary streams. The mass is a change from zero. A sample-plus-correction file is stored uncorrected."""
    if not source.data.startswith(ZIP):
        return []
    with opened_zip(source.name, source.data) as archive:
        if "Streams/stream_1.table" not in archive.namelist():
            return []
    try:
        import pyngb
    except ImportError:
        cause = "is a NETZSCH binary file, which needs labkit's optional 'ngb' extra (pip install pyngb)."
        raise InputError(source.name, f"{cause} Install that, or export the run from Proteus as ASCII.") from None
    logging.getLogger("pyngb").addHandler(logging.NullHandler())
    try:
        (metadata, table), findings = _load_ngb(pyngb, source.data)
        values = np.column_stack([table[name].to_numpy() for name in ("time", "sample_temperature", "mass")])
    except Exception:  # pyngb has no one type for a damaged file
        cause = "is a NETZSCH file that labkit cannot read as a TGA run. Export it from Proteus as ASCII."
        raise InputError(source.name, cause) from None
    curve = RawCurve(Signals(*read_columns([_NGB_HEADINGS], schema())), values, findings)
    return described([curve], _ngb_details(metadata), metadata.get("sample_mass"), "NETZSCH NGB binary")


def _load_ngb(pyngb: Any, data: bytes) -> tuple[Any, list[Finding]]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "run.ngb-ds3"  # pyngb reads only from a path
        path.write_bytes(data)
        try:
            # By time, as Proteus does; pyngb's default axis is off by up to 0.05 mg.
            corrected = pyngb.read_ngb(path, return_metadata=True, run="corrected", dynamic_axis="time")
        except (ValueError, pyngb.NGBCorruptedFileError) as problem:
            if "no embedded correction" in str(problem):
                return pyngb.read_ngb(path, return_metadata=True), []
            if "disagree on their channel" not in str(problem):
                raise
            message = (
                "another trace follows the run and was not read. The mass is the stored signal, with no correction, "
                "and may differ from what Proteus shows. To be sure, export the run from Proteus as ASCII."
            )
            return _first_trace(pyngb.load_document(path)), [warning("stored-signal", message)]
    return corrected, [note("blank-subtracted", "the correction run stored in the file was subtracted.")]


def _first_trace(document: Any) -> tuple[Any, Any]:
    """pyngb takes a later trace with other channels for damage. That trace starts where a channel opens again."""
    from pyngb.format import build_dataframe, build_metadata
    from pyngb.format.maps import CHANNEL_HEADER_TYPE

    def until_a_repeat(tables: Any) -> Any:
        opened = set()
        for position, table in enumerate(tables):
            if table.type_ref == CHANNEL_HEADER_TYPE:
                if table.category in opened:
                    return tables[:position]
                opened.add(table.category)
        return tables

    first = replace(document, tables={stream: until_a_repeat(tables) for stream, tables in document.tables.items()})
    return build_metadata(document), build_dataframe(first)


def _ngb_details(metadata: Any) -> RunDetails:
    stages = [stage for stage in metadata.get("temperature_program", {}).values() if stage.get("stage_type") == 1]
    flowing = [f"purge_{n}_mfc" for n in (1, 2) if any(stage.get(f"purge_{n}_mfc_flow") for stage in stages)]
    return RunDetails(
        sample=metadata.get("sample_name"),
        instrument=metadata.get("instrument"),
        date=metadata.get("date_performed"),
        program=tuple(map(_ngb_step, stages)),
        gas="; ".join(metadata.get(f"{controller}_gas", "") for controller in flowing) or None,
    )


def _ngb_step(stage: Any) -> str:
    if stage.get("heating_rate"):
        return f"Ramp {stage['heating_rate']:g} °C/min to {stage.get('temperature', 0):g} °C"
    return f"Hold {stage.get('time', 0) / 60:g} min at {stage.get('temperature', 0):g} °C"
