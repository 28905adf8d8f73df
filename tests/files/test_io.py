import os

import pytest

import labkit
from labkit import InputError, input_limits
from labkit.files.output import write_output
from labkit.files.paths import expand
from labkit.files.source import open_input
from tests.support import workbook


def test_wildcards_ignore_case_and_folders_skip_reports(write, tmp_path):
    for name in ("a [1]/RUN10.TXT", "a [1]/run2.txt", "a [1]/report.html", "a [1]/~$lock.xlsx"):
        write(name, "x")
    for pattern in ("a [1]", "a [1]/run*.txt", "A [1]\\*.txt"):
        assert [path.name for path in expand(pattern, tmp_path)] == ["run2.txt", "RUN10.TXT"]
    with pytest.raises(InputError, match="no file matches"):
        expand("*.csv", tmp_path)


def test_an_input_is_never_overwritten(write):
    path = write("table.csv", "data")
    with pytest.raises(InputError, match="one of the inputs"):
        write_output(path.parent / "." / "table.csv", "report", [open_input(path).record])
    assert path.read_text() == "data"


def test_an_interrupted_write_leaves_the_earlier_output(write, monkeypatch):
    path = write("report.html", "earlier")

    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        write_output(path, "later")
    assert [(p.name, p.read_text()) for p in path.parent.iterdir()] == [("report.html", "earlier")]


def test_limits(write, monkeypatch):
    with pytest.raises(InputError, match="line over the limit"):
        labkit.read(write("long.csv", "a," * input_limits.LINE_CHARACTERS))
    with pytest.raises(InputError, match="nested deeper"):
        labkit.report(write("deep.toml", "a = " + "[" * 5000))
    with pytest.raises(InputError, match="span more than"):
        labkit.read(write("sparse.xlsx", workbook(a=[[1]] + [[]] * 3000 + [[None] * 16000 + [1]])))
    with pytest.raises(InputError, match="larger than the limit"):
        open_input(write("big.csv", "12345"), limit=4)
    monkeypatch.setattr(input_limits, "UNPACKED_BYTES", 100)
    with pytest.raises(InputError, match="unpacks to more"):
        labkit.read(write("packed.xlsx", workbook(a=[[1]])))
