"""pyteomics' mzML parser, made safe for other people's files.

Left alone it looks for the PSI vocabulary on the network, stops at a term newer than its copy, takes an unknown
compression for none, drops an array's unit, and with its index takes quadratic time in some versions of lxml.
"""

import base64
import io
from types import SimpleNamespace
from typing import Any, ClassVar

import numpy as np
from pyteomics.mzml import MzML

from labkit.errors import InputError, quoted
from labkit.files.source import InputFile
from labkit.reading.raw_runs import numpress
from labkit.reading.raw_runs.xml_runs import Unpacker
from labkit.results import FloatArray

_ARRAYS = {"MS:1000514": "m/z array", "MS:1000515": "intensity array", "MS:1000595": "time array"}
_NUMBER_TYPES = {
    "MS:1000519": "<i4",
    "MS:1000520": "<f2",
    "MS:1000521": "<f4",
    "MS:1000522": "<i8",
    "MS:1000523": "<f8",
}
_NUMPRESS = {
    "MS:1002312": numpress.linear_prediction,
    "MS:1002313": numpress.positive_integers,
    "MS:1002314": numpress.short_logged,
    "MS:1002746": numpress.linear_prediction,
    "MS:1002747": numpress.positive_integers,
    "MS:1002748": numpress.short_logged,
}
_WITH_ZLIB = {"MS:1000574", "MS:1002746", "MS:1002747", "MS:1002748", "MS:1003088"}
_KNOWN_PACKINGS = {"MS:1000576", *_NUMPRESS, *_WITH_ZLIB}
_MOST_VALUES_A_BYTE = 2  # in Numpress


class _AnyTerm:
    """Stands in for the vocabulary, which pyteomics asks only for the types of values and the names of units."""

    def __getitem__(self, accession: str) -> SimpleNamespace:
        return SimpleNamespace(name=accession, relationship=())


class Parser(MzML):  # type: ignore[misc]
    """Gives each array as floats, and its unit under 'time array unit' and the like."""

    _cv_type_cache: ClassVar[dict[str, Any]] = {}  # or what _AnyTerm says would reach other users of pyteomics

    def __init__(self, source: InputFile, data: bytes, unpacker: Unpacker) -> None:
        super().__init__(io.BytesIO(data), use_index=False, cv=_AnyTerm())
        self._file_name = source.name
        self._unpacker = unpacker

    def _get_info_smart(self, element: Any, **options: Any) -> Any:
        if options.get("ename") == "binaryDataArray":
            return self._array(element)
        return super()._get_info_smart(element, **options)

    def _array(self, element: Any) -> dict[str, Any]:
        terms = {term.get("accession"): term for term in self._terms(element)}
        kind = next((accession for accession in terms if accession in _ARRAYS), None)
        if kind is None:
            return {}
        for accession, term in terms.items():
            name = term.get("name", "")
            if accession not in _KNOWN_PACKINGS and name.endswith(("compression", "encoding", "interpolation")):
                cause = f"its arrays use {quoted(name, 80)}, which labkit does not read. Convert it again with zlib."
                raise InputError(self._file_name, cause)
        packed = base64.b64decode(element.findtext("{*}binary") or "")
        unit = terms[kind].get("unitAccession") or terms[kind].get("unitName")
        return {_ARRAYS[kind]: self._unpacked(packed, set(terms)), f"{_ARRAYS[kind]} unit": unit}

    def _terms(self, element: Any) -> list[Any]:
        """An array's own terms, and those of the groups that it refers to."""
        terms = list(element.iterchildren("{*}cvParam"))
        for reference in element.iterchildren("{*}referenceableParamGroupRef"):
            for name, value, _ in self._handle_referenceable_param_group(reference):
                unit = getattr(value, "unit_info", None)
                terms.append({"accession": getattr(name, "accession", None), "name": name, "unitName": unit})
        return terms

    def _unpacked(self, data: bytes, accessions: set[str]) -> FloatArray:
        if not data:
            return np.empty(0)
        if accessions & _WITH_ZLIB:
            data = self._unpacker.inflate(data)
        for accession in accessions & _NUMPRESS.keys():
            self._unpacker.count(8 * _MOST_VALUES_A_BYTE * len(data))
            return _NUMPRESS[accession](data)
        for accession in accessions & _NUMBER_TYPES.keys():
            return np.frombuffer(data, _NUMBER_TYPES[accession]).astype(float)
        raise InputError(self._file_name, "an array does not say what kind of numbers it holds. Convert it again.")
