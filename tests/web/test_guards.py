import http.client
import sys
from urllib.parse import urlsplit

import pytest

import labkit
from labkit import input_limits
from labkit.reading import tga as readers
from tests.submission.test_packages import zipped
from tests.support import SAMPLES, drying, table_text
from tests.web.browser import workbench
from tests.web.tab import Tab

RUN = (SAMPLES / "I1" / "tga" / "I1_115C_1.txt").read_bytes()


@pytest.mark.parametrize(
    "headers",
    [{"Host": "other.example"}, {"Host": "localhost.other.example"}, {"Origin": "http://other.example"},
     {"Origin": "null"}, {"Origin": "http://localhost:1"}, {"Sec-Fetch-Site": "cross-site"}],
)  # fmt: skip
def test_foreign_requests_are_refused(client, headers):
    assert client.post("/work", headers=headers).status_code == 403
    assert client.post("/work", headers={"Origin": "http://localhost"}).status_code == 200


@pytest.mark.parametrize(
    "name", ["../../outside.txt", "/outside.txt", "..\\..\\outside.txt", "C:\\outside.txt", "CON.txt", "x" * 500]
)
def test_a_files_name_cannot_leave_the_workspace(client, tmp_path, name):
    tab = Tab(client)
    assert tab.upload("measure", name, RUN).status_code == 200
    (stored,) = (path for path in tmp_path.rglob("*") if path.is_file())
    assert len(stored.relative_to(tmp_path / "root").parts) >= 2
    assert "Emission potential" in tab.result("measure")["html"]


@pytest.mark.parametrize("task", ["measure", "rank"])
@pytest.mark.parametrize(
    "key",
    ["composition = '{}'", "composition = '../../secret.csv'", "values = '{}'", "[tga]\nfiles = 'x'\nmethod = '{}'"],
)
def test_an_uploaded_product_cannot_name_a_path(client, write, task, key):
    tab = Tab(client)
    tab.upload(task, "product.toml", key.format(write("secret.csv", "name,mass_percent\ntoluene,12\n")))
    seen = tab.result(task)
    assert ("outside its folder" in seen["files"][0]["error"], seen["html"]) == (True, "")


@pytest.mark.parametrize("field", ["tga.method", "simulation.scenario", "simulation.temperature"])
def test_a_field_cannot_name_a_path(client, write, field):
    tab = Tab(client)
    tab.upload("measure", "run.txt", RUN)
    assert list(tab.result("measure", **{field: str(write("mine.toml", "hours = 1"))})["fields"]) == [field]


@pytest.mark.parametrize(
    "form",
    [
        {"application_rate": "2"}, {"tga.exempt_percent": "120"}, {"tga.settings.hold_temperature_c": "hot"},
        {"gcms.dilutions": "10 mL to 1 mL"}, {"gcms.volume": "", "gcms.sample_mass": "5 mg"},
        {"active.mass_percent": "x", "active.name": "a"}, {"simulation.temperature": "200 C"},
    ],
)  # fmt: skip
def test_an_error_is_put_beside_its_field(client, form):
    tab = Tab(client)
    tab.upload("measure", "run.txt", RUN)
    tab.upload("measure", "a.csv", "compound,conc (ug/mL)\ntoluene,1\n")
    seen = tab.result("measure", **form)
    assert (list(seen["fields"]), seen["html"], len(seen["files"])) == (list(form)[:1], "", 2)


def test_a_zipped_product_folder_fills_the_form_and_gives_the_commands_result(client):
    folder = SAMPLES / "F1"
    tab, files = (
        Tab(client),
        {p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()},
    )
    seen = tab.result("measure", **tab.upload("measure", "F1.zip", zipped(files)).json["form"])
    assert f"{labkit.ofp(folder).ofp_g_per_g:.3f}" in seen["html"] + seen["below"]
    assert not any(file["error"] for file in seen["files"])
    assert "leads out" in tab.upload("rank", "bad.zip", zipped({"../x": b"x"})).json["error"]


def test_size_limits_and_unknown_tokens(client, monkeypatch):
    tab = Tab(client)
    monkeypatch.setattr(input_limits, "UPLOAD_BYTES", 10)
    assert "limit" in tab.upload("measure", "run.txt", RUN).json["error"]
    client.application.config["MAX_CONTENT_LENGTH"] = 10
    assert tab.upload("measure", "run.txt", RUN).status_code == 413
    assert client.get("/work/guess/downloads/pdf").status_code == 404


@pytest.mark.skipif(sys.platform == "win32", reason="terminate() cannot be caught on Windows")
def test_the_server_keeps_uploads_private_and_removes_them_on_exit(tmp_path):
    with workbench(tmp_path) as (address, process):
        assert urlsplit(address).hostname == "127.0.0.1"
        connection = http.client.HTTPConnection("127.0.0.1", urlsplit(address).port)
        connection.request("POST", "/work")
        assert connection.getresponse().status == 200
        (root,) = tmp_path.iterdir()
        assert (root.stat().st_mode & 0o077, len(list(root.iterdir()))) == (0, 1)
    assert (process.returncode, list(tmp_path.iterdir())) == (0, [])


def test_advice_names_the_field_and_not_an_option(client):
    tab = Tab(client)
    tab.upload("measure", "run.txt", RUN)
    tab.upload("measure", "other.csv", table_text(drying(), heading="a,b,c").encode())
    answer = tab.result("measure")
    assert "Water, %" in answer["html"] and "--water" not in answer["html"]
    assert "“Columns”" in answer["files"][1]["error"] and "--" not in answer["files"][1]["error"]


@pytest.mark.parametrize("path", ["/alive", "/names?typed=tol", "{tab}", "{tab}.measure/downloads/folder"])
def test_the_other_routes_are_guarded_too(client, path):
    path = path.format(tab=Tab(client).url)
    assert client.get(path, headers={"Host": "other.example"}).status_code == 403
    assert client.get(path, headers={"Sec-Fetch-Site": "cross-site"}).status_code == 403


def test_work_is_found_only_by_its_tabs_token(client):
    mine, other = Tab(client), Tab(client)
    client.post(f"{mine.url}.measure/measure/files?name=run.txt", data=RUN)
    client.post(f"{mine.url}.measure/measure/quick", json={"name": "Secret"})
    assert client.get(mine.url).json == {"measure": {"form": {"name": "Secret"}, "files": ["run.txt"]}}
    assert client.get(other.url).json == {}
    for guess in ("/work/guess", "/work/guess.measure/progress", f"{mine.url}.elsewhere/progress"):
        assert client.get(guess).status_code == 404


def test_what_operating_systems_leave_in_a_zip_gets_no_card(client):
    litter = dict.fromkeys(["__MACOSX/tga/._run.txt", ".DS_Store", "tga/desktop.ini", "Thumbs.db"], b"x")
    tab = Tab(client)
    tab.upload("measure", "product.zip", zipped({"tga/run.txt": RUN, **litter}))
    assert [card["name"] for card in tab.result("measure")["files"]] == ["product/tga/run.txt"]


def test_a_file_is_read_once_however_often_the_form_changes(client, monkeypatch):
    readings = []
    read = readers.sheet_curves
    monkeypatch.setattr(readers, "sheet_curves", lambda *given: readings.append(1) or read(*given))
    tab = Tab(client)
    tab.upload("measure", "run.txt", RUN)
    assert "43.84" in tab.result("measure")["html"]
    quick = client.post(f"{tab.url}/measure/quick", json={"tga.water_percent": "3"}).json
    assert "40.84" in quick["headline"]
    assert client.post(f"{tab.url}/measure/quick", json={"tga.method": "dpr-55c"}).json == {}
    assert readings == [1]
