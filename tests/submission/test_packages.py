import hashlib
import io
import json
import shutil
import zipfile

import pytest
from pypdf import PdfReader

import labkit
from labkit import input_limits
from tests.support import FIXTURES, SAMPLES, codes, drying, table_text

FROZEN = FIXTURES / "v1" / "package.zip"


def members(path=FROZEN):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(files, rehash=False):
    if rehash:
        hashes = {name: hashlib.sha256(data).hexdigest() for name, data in files.items() if name != "manifest.json"}
        files = files | {"manifest.json": json.dumps({"format_version": 1, "files": hashes})}
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return stream.getvalue()


def pdf_text(data):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(data)).pages).split())


@pytest.fixture
def product(write):
    def make(extra="", **curve):
        for n in (1, 2, 3):
            write(f"p/run{n}.csv", table_text(drying(20, loss=39 + n, noise_mg=0.001, seed=n, **{"tau": 2} | curve)))
        return write("p/product.toml", f'name = "P"\n[tga]\nfiles = "*.csv"\nwater_percent = 5\n{extra}')

    return make


def test_submit_then_verify_from_another_folder(cli, tmp_path, monkeypatch):
    folder = shutil.copytree(SAMPLES / "H2", tmp_path / "registrant" / "H2")
    assert cli("submit", folder, "--out", tmp_path / "a.zip").code == 0
    assert cli("submit", SAMPLES / "H2", "--out", tmp_path / "regulator" / "b.zip").code == 0
    assert (tmp_path / "a.zip").read_bytes() == (tmp_path / "regulator" / "b.zip").read_bytes()
    shutil.rmtree(folder)
    monkeypatch.chdir(tmp_path / "regulator")
    outcome = cli("verify", "b.zip", "--json", "--strict")
    assert (outcome.code, outcome.json["verdict"]) == (0, "confirmed")
    assert outcome.json["ep_percent"] == outcome.json["claimed_percent"] == labkit.report(SAMPLES / "H2").ep.ep_percent
    assert members("b.zip")["raw/H2_55C_1.txt"] == (SAMPLES / "H2" / "tga" / "H2_55C_1.txt").read_bytes()


def test_the_frozen_version_1_package_is_confirmed():
    result = labkit.verify(FROZEN)
    assert (result.verdict, result.name, result.changed_settings) == ("confirmed", "Fixture", ())
    assert result.ep_percent == pytest.approx(41 - 5, abs=0.02)


def test_the_composition_stays_out_unless_asked_for(tmp_path):
    def everything(**options):
        labkit.submit(SAMPLES / "I2", tmp_path / "p.zip", **options)
        files = members(tmp_path / "p.zip")
        return (pdf_text(files.pop("report.pdf")) + b" ".join(files.values()).decode("latin-1")).lower()

    secrets = ("hexanol", "pyrrolidone", "active ingredient", "composition.csv")
    private, whole = everything(), everything(include_composition=True)
    assert ([word for word in secrets if word in private], all(word in whole for word in secrets)) == ([], True)
    assert labkit.verify(tmp_path / "p.zip").verdict == "confirmed"


def test_the_report_is_pdf_a_with_warnings_first(product, tmp_path):
    labkit.submit(product(mass=25), tmp_path / "p.zip")
    pdf = members(tmp_path / "p.zip")["report.pdf"]
    first = PdfReader(io.BytesIO(pdf)).pages[0].extract_text()
    assert all(
        text in first for text in ("36.00 ± 1.00 %", "sample-size", "identity-missing", "DEVIATION", "Page 1 of")
    )
    assert b"pdfaid:part>2<" in pdf and "Signature" in pdf_text(pdf)


def test_a_run_that_does_not_meet_the_method_is_refused(cli, product, tmp_path):
    outcome = cli("submit", product(tau=60), "--out", tmp_path / "p.zip", "--json")
    assert (outcome.code, (tmp_path / "p.zip").exists(), "not-stable" in codes(outcome.json, "error")) == (
        1,
        False,
        True,
    )


RUN = "raw/run1.csv"


def without(name):
    return lambda files: {other: data for other, data in files.items() if other != name}


def edited(name, old, new):
    def edit(files):
        assert old in files[name]
        return files | {name: files[name].replace(old, new)}

    return edit


@pytest.mark.parametrize(
    ("change", "rehash", "code"),
    [
        (lambda files: files | {RUN: files[RUN] + b"\n"}, False, "file-altered"),
        (edited("product.toml", b"5.0", b"9.0"), False, "file-altered"),
        (without(RUN), False, "file-missing"),
        (without("results.json"), True, "file-missing"),
        (without("manifest.json"), False, "unreadable-package"),
        (lambda files: files | {"notes.txt": b"x"}, False, "file-added"),
        (lambda files: files | {"raw/run2.csv": files[RUN]}, True, "copied-replicate"),
        (lambda files: files | {"../outside.txt": b"x"}, True, "unreadable-package"),
        (lambda files: files | {"RAW/RUN1.CSV": b"x"}, True, "unreadable-package"),
        (edited("product.toml", b'"raw/run1.csv"', b'"../../run1.csv"'), True, "unreadable-package"),
        (edited("product.toml", b'"method.toml"', b'"C:/method.toml"'), True, "unreadable-package"),
        (lambda files: files | {"results.json": b'{"ep_percent": NaN}'}, True, "unreadable-package"),
        (edited("manifest.json", b'"format_version": 1', b'"format_version": 2'), False, "unreadable-package"),
    ],
)
def test_alterations_are_invalid(cli, write, change, rehash, code):
    outcome = cli("verify", write("p.zip", zipped(change(members()), rehash)), "--json")
    assert (outcome.code, outcome.json["verdict"], code in codes(outcome.json, "error")) == (1, "invalid", True)


def test_oversized_contents_are_refused(write, monkeypatch):
    monkeypatch.setattr(input_limits, "UNPACKED_BYTES", 10**6)
    result = labkit.verify(write("p.zip", zipped(members() | {"raw/big.csv": bytes(2 * 10**6)}, True)))
    assert "unpacks to more than the limit" in result.findings[0].message


def test_a_rewritten_manifest_does_not_save_a_false_claim(write):
    result = labkit.verify(write("p.zip", zipped(members() | {"results.json": b'{"ep_percent": 35.5}'}, True)))
    assert (result.verdict, result.likely_causes[0].description) == (
        "differs",
        "the replicate raw/run3.csv was left out",
    )


def test_changed_settings_are_listed_and_not_applied(product, tmp_path):
    labkit.submit(product("[tga.settings]\nstability_percent = 3\nfinal_hold_min = 0", tau=9), tmp_path / "p.zip")
    result = labkit.verify(tmp_path / "p.zip")
    assert [(c.key, c.registrant, c.verifier) for c in result.changed_settings] == [
        ("stability_percent", 3, 0.5),
        ("final_hold_min", 0, 15),
    ]
    assert (result.verdict, result.likely_causes[0].code) == ("differs", "changed-settings")
    assert (
        labkit.verify(tmp_path / "p.zip", settings={"stability_percent": 3, "final_hold_min": 0}).verdict == "confirmed"
    )


def test_a_folder_with_a_bad_package(cli, write, tmp_path):
    write("in/a.zip", FROZEN.read_bytes())
    write("in/b.zip", FROZEN.read_bytes()[:5000])
    write("in/c.zip", zipped(members() | {"results.json": b'{"ep_percent": 41}'}, True))
    outcome = cli("verify", tmp_path / "in", "--json", "--out", tmp_path / "summary.csv", "--reports", tmp_path / "out")
    assert (outcome.code, [p["verdict"] for p in outcome.json["packages"]]) == (1, ["confirmed", "invalid", "differs"])
    assert "3 of 3" in outcome.err
    assert "water was not subtracted" in (tmp_path / "summary.csv").read_text("utf-8-sig")
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == [f"{n}-verification.html" for n in "abc"]
