"""Structures, names, melting and boiling points and Antoine constants, from the files of the `chemicals` package."""

import csv
import math
from collections import Counter
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

ROOM_K = 298.15
_FURTHEST_EXTRAPOLATION_K = 35
_IDENTIFIERS = (
    "chemical identifiers pubchem large.tsv",
    "chemical identifiers pubchem small.tsv",
    "chemical identifiers example user db.tsv",
    "Inorganic db.tsv",
)


@dataclass(frozen=True)
class Record:
    cas: str
    smiles: str
    inchi: str
    names: tuple[str, ...]  # the usual name first


def _lines(folder: str, name: str) -> list[str]:
    return (files("chemicals") / folder / name).read_text("utf-8").splitlines()


@cache
def records() -> dict[str, Record]:
    """By CAS number."""
    cells = (line.split("\t") for name in _IDENTIFIERS for line in _lines("Identifiers", name))
    return {
        row[1]: Record(cas=row[1], smiles=row[4], inchi=row[5], names=tuple(row[8:])) for row in cells if len(row) > 8
    }


@cache
def by_usual_name() -> dict[str, Record]:
    """By spelling key, for one-word names such as captafol. Longer ones are too often given to an isomer."""
    return {record.names[0].lower(): record for record in records().values() if record.names[0].isalpha()}


@cache
def owners() -> Counter[str]:
    """How many records have each name."""
    return Counter(name for record in records().values() for name in {name.lower() for name in record.names})


@cache
def _constants() -> dict[str, dict[str, str]]:
    tables = ("Physical Constants of Inorganic Compounds.csv", "Physical Constants of Organic Compounds.csv")
    return {row["CAS"]: row for name in tables for row in csv.DictReader(_lines("Misc", name), delimiter="\t")}


def celsius(cas: str | None, column: str) -> float | None:
    """The CRC Handbook's melting point (Tm) or normal boiling point (Tb)."""
    kelvin = _constants().get(cas or "", {}).get(column)
    return float(kelvin) - 273.15 if kelvin else None


@cache
def antoine_pressures() -> dict[str, float]:
    """Pa at 25 °C, by CAS number, from the fits of Landolt-Börnstein that reach that temperature or nearly so."""
    pressures = {}
    for row in csv.DictReader(_lines("Vapor Pressure", "Landolt_antoine_V20.tsv"), delimiter="\t"):
        lowest, highest = float(row["Tmin"]), float(row["Tmax"])
        in_reach = lowest - _FURTHEST_EXTRAPOLATION_K <= ROOM_K <= highest + _FURTHEST_EXTRAPOLATION_K
        is_sound = 15 < float(row["A"]) < 35 and float(row["C"]) > -150  # the file has some garbled rows
        if in_reach and is_sound:
            pressures[row["CAS"]] = math.exp(float(row["A"]) - float(row["B"]) / (ROOM_K + float(row["C"])))
    return pressures
