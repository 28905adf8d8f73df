"""Meddling with a heading or a cell never gives another value in silence.

def test_meddling(write):
    rows = [["Product", "Water (%)"], ["A", "20"]]
    assert silent_changes(rows, [(0, 1), (1, 1)], lambda text: ...) == []
"""

import csv
import io

import pytest

from labkit.errors import InputError

WORDS = ("blorp", "dry basis", "SD", "per mole", "x 1000", "a.e.")
UNITS = ("mol/L", "lb/acre", "‰", "kJ", "mL/min")
MARKS = ("¹", "²", "①", "*", "†")


def meddled(text):
    """Each addition that a heading or a cell might get, where people would put it."""
    title = text.partition(" (")[0]
    for word in WORDS:
        yield from (f"{text} {word}", f"{word} {text}", f"{text} ({word})", f"{title} ({word})")
        if text.endswith(")"):
            yield f"{text[:-1]} {word})"
    for unit in UNITS:
        yield from (f"{text} {unit}", f"{text} [{unit}]", f"{title} ({unit})", f"{title}/{unit}")
    for mark in MARKS:
        yield from (f"{text}{mark}", f"{mark}{text}")


def as_csv(rows):
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(rows)
    return stream.getvalue()


def silent_changes(rows, places, read, keeps_unit=False):
    """The meddlings at these (row, column) places that change the value with no new warning and no refusal.

    `read` takes CSV text and gives the value (a number, or a flat list) and the findings. A unit or a basis that is
    passed over in silence is a fault too, since the same number then means something else. `keeps_unit` is for a
    quantity whose unit makes no difference.
    """
    value, findings = read(as_csv(rows))
    usual = {finding.message for finding in findings}
    faults = []
    for row, column in places:
        for text in dict.fromkeys(meddled(str(rows[row][column]))):
            changed = [list(cells) for cells in rows]
            changed[row][column] = text
            try:
                other, findings = read(as_csv(changed))
            except InputError:
                continue
            warned = any(finding.severity != "note" and finding.message not in usual for finding in findings)
            has_unit = any(unit in text for unit in UNITS) and not keeps_unit
            if not warned and (other != pytest.approx(value) or has_unit):
                faults.append((text, other))
    return faults
