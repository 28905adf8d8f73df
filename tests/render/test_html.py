import csv
import hashlib
import re

import labkit
from tests.support import SAMPLES

AWKWARD = ["<script>x</script>", "$x$", "_first", "=1+1", "丙酮 é"]


def test_the_report_leads_with_the_answer_and_traces_every_input(tmp_path):
    result = labkit.report(SAMPLES / "H1", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    order = [
        f"{result.ep.ep_percent:.2f} ± {result.ep.sd_percent:.2f} %", "Use this with care", "stable window",
        "TGA against GC-MS", "OFP by component", "Scenario field", "Scenario zeinali-2011", "SHA-256",
        f"labkit {labkit.__version__}",
    ]  # fmt: skip
    positions = [page.index(text) for text in order]
    assert positions == sorted(positions)
    assert page.index("stable window") < page.index("All warnings and notes") < page.index("closure-gap")
    for path in (SAMPLES / "H1").rglob("*.t*"):
        assert hashlib.sha256(path.read_bytes()).hexdigest() in page
    assert not re.search(r'(src|href)="[^#]|@import', page)


def test_users_text_stays_text(write, tmp_path):
    rows = "".join(f"{name},10,1,100\n" for name in AWKWARD)
    labkit.report(write("recipe.csv", f"name,mass_percent,mir,vapor_pressure_pa\n{rows}"), tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "<script" not in page
    for name in ("&lt;script&gt;x&lt;/script&gt;", *AWKWARD[1:]):
        assert page.count(f">{name}</text>") == 2  # the bar chart and a legend


def test_a_formula_in_a_csv_is_text(write, tmp_path):
    labkit.rank(write("=1+1.csv", "name,mass_percent\ntoluene,50\n"), out=tmp_path / "ranking.csv")
    assert list(csv.reader((tmp_path / "ranking.csv").read_text("utf-8-sig").splitlines()))[1][:3] == [
        "1",
        "'=1+1",
        "2.0",
    ]
