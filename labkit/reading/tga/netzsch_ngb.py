"""NETZSCH's own binary files (.ngb-ss3, .ngb-ds3, .ngb-bs3), through the optional pyngb.

A zip of binary streams. The mass is a change from zero. A sample-plus-correction file is stored uncorrected.
"""

import logging
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from labkit.errors import InputError
from labkit.files.headings import column
from labkit.files.source import InputFile
from labkit.files.workbook import ZIP, opened_zip
from labkit.findings import note
from labkit.reading.tga.curve import RawCurve
from labkit.reading.tga.signals import ColumnChoice, Signals
from labkit.tga.run import RunDetails

_SIGNALS = Signals(column(0, "Time (s)"), column(1, "Sample temperature (°C)"), column(2, "Mass change (mg)"))


def read(source: InputFile, choice: ColumnChoice) -> list[RawCurve]:
    if not source.data.startswith(ZIP):
        return []
    with opened_zip(source.name, source.data) as archive:
        if "Streams/stream_1.table" not in archive.namelist():
            return []
    try:
        import pyngb
    except ImportError:
        raise InputError(
            source.name,
            "is a NETZSCH binary file, which needs labkit's optional 'ngb' extra. Install it with: pip install pyngb. "
            "Or export the run from Proteus as ASCII.",
        ) from None
    logging.getLogger("pyngb").addHandler(logging.NullHandler())
    try:
        (metadata, table), corrected = _load(pyngb, source.data)
        values = np.column_stack([table[name].to_numpy() for name in ("time", "sample_temperature", "mass")])
    except Exception as problem:  # pyngb has no one type for a damaged file
        cause = f"is a NETZSCH file that cannot be read as a TGA run ({type(problem).__name__}). Export it as ASCII."
        raise InputError(source.name, cause) from None
    findings = [note("blank-subtracted", "the correction run stored in the file was subtracted.")] if corrected else []
    curve = RawCurve(_SIGNALS, values, findings)
    return [curve.described("NETZSCH NGB binary", _details(metadata), metadata.get("sample_mass"))]


def _load(pyngb: Any, data: bytes) -> tuple[Any, bool]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "run.ngb-ds3"  # pyngb reads only from a path
        path.write_bytes(data)
        try:
            # By time, as Proteus does; pyngb's default axis is off by up to 0.05 mg.
            return pyngb.read_ngb(path, return_metadata=True, run="corrected", dynamic_axis="time"), True
        except ValueError as problem:
            if "no embedded correction" not in str(problem):
                raise
            return pyngb.read_ngb(path, return_metadata=True), False


def _details(metadata: Any) -> RunDetails:
    stages = [stage for stage in metadata.get("temperature_program", {}).values() if stage.get("stage_type") == 1]
    flowing = [f"purge_{n}_mfc" for n in (1, 2) if any(stage.get(f"purge_{n}_mfc_flow") for stage in stages)]
    return RunDetails(
        sample=metadata.get("sample_name"),
        instrument=metadata.get("instrument"),
        date=metadata.get("date_performed"),
        program=tuple(map(_step, stages)),
        gas="; ".join(metadata.get(f"{controller}_gas", "") for controller in flowing) or None,
    )


def _step(stage: Any) -> str:
    if stage.get("heating_rate"):
        return f"Ramp {stage['heating_rate']:g} °C/min to {stage.get('temperature', 0):g} °C"
    return f"Hold {stage.get('time', 0) / 60:g} min at {stage.get('temperature', 0):g} °C"
