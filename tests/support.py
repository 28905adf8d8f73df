"""Where test data are, and synthetic curves with closed-form answers."""

import csv
import io
import math
import os
from pathlib import Path

import numpy as np
import pytest
import xlsxwriter

from labkit.files.source import InputFile
from labkit.reading.tga import read_run

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "sample_data"
FIXTURES = ROOT / "tests" / "fixtures"
CORPUS = Path(os.environ.get("LABKIT_CORPUS", ROOT.parent / "shared" / "corpus"))


def corpus(name):
    path = CORPUS / name
    if not path.exists():
        pytest.skip(f"the corpus of real files has no {name}; set LABKIT_CORPUS")
    return path


def expected(table, keep=lambda row: True):
    """One test parameter for each row of a corpus table of true values."""
    if not (CORPUS / table).exists():
        return [pytest.param(None, marks=pytest.mark.skip("the corpus of real files is absent; set LABKIT_CORPUS"))]
    rows = csv.DictReader((CORPUS / table).read_text("utf-8").splitlines())
    return [pytest.param(row, id=row["file"]) for row in rows if keep(row)]


def codes(result, severity=None):
    findings = result["findings"] if isinstance(result, dict) else result.to_dict()["findings"]
    return {finding["code"] for finding in findings if severity in (None, finding["severity"])}


def message(result, code):
    return " ".join(finding.message for finding in result.findings if finding.code == code)


def drying(step_s=2.0, loss=40.0, tau=6.0, length=90.0, hold_c=115.0, mass=10.0, noise_mg=0.0, seed=0):
    """Rows of min, °C and mg: 5 °C/min from 35 °C to the hold, with m = m0 (1 − loss (1 − exp(−t/tau)))."""
    time = np.arange(0, length + 1e-9, step_s / 60)
    weight = mass * (1 - loss / 100 * (1 - np.exp(-time / tau)))
    weight[1:] += np.random.default_rng(seed).normal(0, noise_mg, time.size - 1)
    return np.column_stack([time, np.minimum(35 + 5 * time, hold_c), weight])


def closed_form(loss=40.0, tau=6.0):
    """Stable time and mass loss of drying() under dpr-115c. The sample reaches 112 °C at 15.4 min."""
    stable = max(tau * math.log(loss * (math.exp(5 / tau) - 1) / 0.5), 15.4 + 5)
    return stable, loss * (1 - math.exp(-(stable + 15) / tau))


def table_text(rows, heading="Time (min),Temperature (°C),Mass (mg)", separator=",", decimal="."):
    lines = (separator.join(f"{value:.6f}".replace(".", decimal) for value in row) for row in rows)
    return "\n".join([heading.replace(",", separator), *lines, ""])


def run_from(rows, name="run.csv", **layout):
    return read_run(InputFile(name, table_text(rows, **layout).encode()))


def workbook(**sheets):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"strings_to_formulas": False, "default_date_format": "yyyy-mm-dd"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
    return stream.getvalue()
