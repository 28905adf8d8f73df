"""Raw files as other instruments and converters write them."""

import base64
import io
import re
import zlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.io import netcdf_file

import labkit
from labkit import InputError
from labkit.files.source import InputFile
from labkit.reading.raw_runs import is_raw, numpress, read_raw
from sample_data.generator.raw import mzml
from tests.gcms.test_raw import COUNTS, FILES, IONS, MZML, TARGET, TIME
from tests.support import FIXTURES, codes, corpus, expected, message

CASES = FIXTURES / "cases" / "raw"


def netcdf(variables, units=None, **attributes):
    stream = io.BytesIO()
    file = netcdf_file(stream, "w")
    for name, value in attributes.items():
        setattr(file, name, value)
    for name, values in variables.items():
        is_text = isinstance(values[0], bytes)
        array = np.array(values, "S16").view("S1").reshape(-1, 16) if is_text else np.array(values, float)
        for axis, size in enumerate(array.shape):
            file.createDimension(f"{name}{axis}", size)
        variable = file.createVariable(name, "c" if is_text else "d", [f"{name}{axis}" for axis in range(array.ndim)])
        variable[:] = array
        if name in (units or {}):
            variable.units = units[name]
    file.flush()
    return stream.getvalue()


@pytest.mark.parametrize("row", expected("gcms/expected_more.csv", lambda row: row["file"].startswith("andi/")))
def test_real_andi_files(row):
    path = corpus(f"gcms/{row['file']}")
    if "netCDF-4" in row["vendor_format"]:
        with pytest.raises(InputError, match=r"is netCDF-4 \(HDF5\), a format that labkit does not read"):
            labkit.read(path)
    elif row["kind"] == "raw":
        run = labkit.read(path)
        assert (run.to_dict()["scans"], run.to_dict()["tic_apex_min"]) == approx(
            (int(row["scans"]), float(row["tic_apex_min"])), abs=1e-4
        )
        time, signal = run.trace(373.82, 0, 99, 50)
        assert time[np.argmax(signal)] == approx(42.219, abs=1e-3)
    else:
        rows = {peak["compound"]: peak for peak in labkit.read(path).to_dict()["rows"]}
        probe = rows[row["probe_compound"]]
        assert (len(rows), probe["sample"], probe["concentration"]) == (13, row["probe_sample"], None)
        assert (probe["rt_min"], probe["area"]) == approx((float(row["probe_rt_min"]), float(row["probe_area"])))
        assert probe["vendor_concentration"] == approx(5.515669)


@pytest.mark.parametrize(
    ("name", "scans", "findings"),
    [
        ("scan-index.cdf", 5, {"points-not-used"}),
        ("minutes.cdf", 5, set()),
        ("numpress.mzML", 5, set()),
        ("newer-term.mzML", 5, set()),
        ("pressure-trace.mzML", 0, {"signal-not-used"}),
        ("transitions.mzML", 0, set()),
    ],
)
def test_cases(name, scans, findings):
    seen = labkit.read(CASES / name).to_dict()
    assert (seen["start_min"], seen["tic_apex_min"], seen["end_min"]) == approx((3.0, 3.2, 3.4))
    assert (seen["scans"], codes(seen), bool(seen["used"])) == (scans, findings, True)


SCANS = {"scan_acquisition_time": [60, 120, 180], "mass_values": [50, 9, 50, 9, 50, 9]}
SCANS |= {"intensity_values": [1, 99, 5, 0, 2, 99]}


@pytest.mark.parametrize(
    "places",
    [
        {"scan_index": [0, 2, 4], "point_count": [1, 1, 1]},
        {"scan_index": [0, 2, 4], "flag_count": [1, 1, 1]},
        {"point_count": [1, 1, 1], "flag_count": [1, 1, 1]},
    ],
)
def test_flags_between_andi_scans_are_no_ions(write, places):
    assert labkit.read(write("run.cdf", netcdf(SCANS | places))).tic.signal.tolist() == [1, 5, 2]


@pytest.mark.parametrize("starts", [[0, 0, 0], [0, 2, 5], [-1, 2, 4], [0, 2, 1e300], [0, 2]])
def test_andi_scans_that_overlap_or_run_out_are_refused(write, starts):
    with pytest.raises(InputError, match=r"scan_index|damaged"):
        labkit.read(write("run.cdf", netcdf(SCANS | {"scan_index": starts, "point_count": [2, 2, 2]})))


DETECTOR = {"ordinate_values": [0, 1, 9, 1, 0], "actual_sampling_interval": [30], "actual_delay_time": [0]}
PEAKS = {"peak_retention_time": [60, 0], "peak_area": [330, 0], "peak_amount": [7.5, 0]}
PEAKS |= {"peak_name": [b"Toluene  \0junk", b"Xylene"]}


@pytest.mark.parametrize(("unit", "apex"), [("", 1), ("Time in Minutes", 60), ("Time-Sec", 1), ("msec", 0.001)])
def test_andi_time_units(write, unit, apex):
    seen = labkit.read(write("run.cdf", netcdf(DETECTOR | PEAKS, retention_unit=unit))).to_dict()
    assert (seen["tic_apex_min"], seen["rows"][0]["rt_min"]) == approx((apex, apex))


def test_an_unknown_time_unit_is_refused(write):
    with pytest.raises(InputError, match="unknown unit, 'scans'"):
        labkit.read(write("run.cdf", netcdf(DETECTOR, retention_unit="scans")))


def test_andi_amounts_enter_a_profile_only_with_a_unit(write):
    product = write("product.toml", '[gcms]\nfiles = "run.cdf"\nproduct_concentration = "50 ug/mL"')
    write("run.cdf", netcdf(DETECTOR | PEAKS, peak_amount_unit="ug/mL"))
    parts = labkit.profile(product).components
    assert [(part.name, part.mass_percent) for part in parts] == [("Toluene", approx(15)), ("Xylene", None)]
    for unit in ("", "Area%"):
        write("run.cdf", netcdf(DETECTOR | PEAKS, peak_amount_unit=unit))
        assert (labkit.profile(product).total_percent, "area-percent" in codes(labkit.profile(product))) == (0, True)


def test_andi_with_only_a_total_signal(write):
    run = labkit.read(write("run.cdf", netcdf({"scan_acquisition_time": [60, 120, 180], "total_intensity": [1, 5, 2]})))
    assert (run.to_dict()["tic_apex_min"], "no spectra" in run.source.used) == (2, True)


def test_the_other_signals_of_an_agilent_folder_are_named(write, tmp_path):
    for name in ("data.ms", "dataSim.ms", "FID1A.ch"):
        write(f"run.D/{name}", FILES["run.D/DATA.MS"])
    folder, targets = tmp_path / "run.D", write("targets.csv", TARGET)
    for result in (labkit.read(folder), labkit.read(folder, targets=targets)):
        assert re.search(r"dataSim.ms beside it.*name the file.*FID1A.ch", message(result, "signal-not-used"))
    sim = labkit.read(folder / "dataSim.ms")
    assert (sim.sample, "data.ms beside it" in message(sim, "signal-not-used")) == ("run", True)
    with pytest.raises(InputError, match="is the same injection as"):
        labkit.calibrate(folder / "*.ms", targets=targets)


@pytest.mark.parametrize(
    ("name", "data", "true_name"),
    [
        ("run.cdf", b"\x89HDF\r\n\x1a\n" + bytes(99), "netCDF-4"),
        ("renamed.dat", b"\x89HDF\r\n\x1a\n\0_NCProperties", "netCDF-4"),
        ("run.mzMLb", b"\x89HDF\r\n\x1a\n" + bytes(99), "mzMLb"),
        ("run.cdf", b"CDF\x05" + bytes(99), "CDF-5"),
        ("run.raw", b"\x01\xa1" + "Finnigan".encode("utf-16-le"), "Thermo"),
        ("run.qgd", b"\xd0\xcf\x11\xe0" + bytes(99), "Shimadzu"),
        ("run.mzML.gz", b"\x1f\x8b\x08" + bytes(99), "gzip"),
        ("run.xml", b'<?xml version="1.0"?>\n<mzData version="1.05">', "mzData"),
        ("FID1A.ch", b"\x03179" + bytes(99), "Agilent detector"),
        ("run.D/FID1A.ch", b"\x03179" + bytes(99), "detector signals"),
        ("run.D/AcqData/MSScan.bin", bytes(99), "MassHunter"),
        ("run.raw/_FUNC001.DAT", bytes(99), "Waters"),
        ("run.mzML", (CASES / "ms2-only.mzML").read_bytes(), "only 5 MS/MS scans"),
        ("run.mzML", MZML.replace(b'1000574" name="zlib', b'1003780" name="zstd'), "zstd compression"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_read_is_refused_by_its_name(write, tmp_path, name, data, true_name):
    write(name, data)
    with pytest.raises(InputError, match=f"{true_name}.*labkit does not read") as refusal:
        labkit.read(tmp_path / name.split("/")[0])
    assert "damaged" not in refusal.value.cause


# Packed by the reference library, through pynumpress 0.1.5.
MASSES = [50.0157, 51.0235, 65.0386, 91.0178, 91.0542, 92.062, 300.5, 207.03]
INTENSITIES = [0, 1, 15, 16, 4095, 123456, 2e9, 7]
LINEAR = bytes.fromhex("40f86a000000000062514c000edb4d002af8d312a71421a81a68d347b711c638c319033533e0")
INTEGERS = bytes.fromhex("8717f6015fff3042e1000495377770")
LOGGED = bytes.fromhex("40a770000000000000001f087e20342179616389f9fa5e18")


def test_numpress_against_the_reference_library():
    assert numpress.linear_prediction(LINEAR) == approx(MASSES, abs=1e-5)
    assert numpress.positive_integers(INTEGERS).tolist() == INTENSITIES
    assert numpress.short_logged(LOGGED) == approx(INTENSITIES, rel=4e-4)


@pytest.mark.parametrize("terms", [["1002747"], ["1002313", "1000574"]])
def test_numpress_under_zlib_and_terms_in_a_shared_group(write, terms):
    plain = mzml("run", TIME[:3], np.array(MASSES), np.ones((3, 8))).decode()
    group = "".join(f'<cvParam cvRef="MS" accession="MS:{term}" name="{term} compression" value=""/>' for term in terms)
    group += '<cvParam cvRef="MS" accession="MS:1000515" name="intensity array" value=""/>'
    array = '<binaryDataArray><referenceableParamGroupRef ref="g"/>'
    array += f"<binary>{base64.b64encode(zlib.compress(INTEGERS)).decode()}</binary></binaryDataArray>"
    text = re.sub(r"(?<=</binaryDataArray>)<binaryDataArray .*?</binaryDataArray>", array, plain)
    groups = f'<referenceableParamGroupList><referenceableParamGroup id="g">{group}</referenceableParamGroup>'
    text = text.replace("<run ", f"{groups}</referenceableParamGroupList><run ")
    assert labkit.read(write("run.mzML", text)).tic.signal.tolist() == [sum(INTENSITIES)] * 3


@pytest.mark.parametrize(
    ("term", "kind"),
    [
        (b'name="ms level" value="2"/>', "MS/MS scans"),
        (b'name="ms level" value="1"/><cvParam cvRef="MS" accession="MS:1000582" name="SIM spectrum"/>', "SIM scans"),
        (b'name="ms level" value="1"/><cvParam cvRef="MS" accession="MS:1000129" name="negative scan"/>', "negative"),
    ],
)
def test_interleaved_scans_of_another_kind_stay_out_of_the_trace(write, term, kind):
    lines = mzml("run", TIME[:9], IONS, COUNTS[:9]).splitlines()
    lines[5:-1:2] = [line.replace(b'name="ms level" value="1"/>', term) for line in lines[5:-1:2]]
    run = labkit.read(write("run.mzML", b"\n".join(lines)))
    assert run.tic.signal.tolist() == COUNTS[:9:2].sum(axis=1).tolist()
    assert f"not used: 4 {kind}" in message(run, "signal-not-used")


def targets(write, rows):
    return write("targets.csv", f"compound,rt_min,quantifier,qualifiers\n{rows}")


def test_accurate_masses(write):
    run = CASES / "accurate_mass.mzML"
    table = labkit.read(run, targets=CASES / "accurate_mass_targets.csv")
    assert (table.rows()[0]["area"], codes(table, "warning")) == (approx(626_500, rel=0.002), set())
    both = labkit.read(run, targets=targets(write, "x,1,91,"))
    assert (both.rows()[0]["area"], "nominal-mass" in codes(both)) == (approx(1_253_000, rel=0.002), True)
    assert "mass-off-target" in codes(labkit.read(run, targets=targets(write, "x,1,91.0362,")))
    coarse = labkit.read(write("run.cdf", FILES["run.cdf"]), targets=targets(write, "x,5.7,105.0699,"))
    assert (coarse.rows()[0]["area"], "unit-resolution" in codes(coarse)) == (approx(2e5, rel=0.01), True)


def test_transitions(write):
    run = CASES / "two_transitions.mzML"
    with pytest.raises(InputError, match=r"m/z 91 is ambiguous for 'First': the run has m/z 91>65; m/z 91>39"):
        labkit.read(run, targets=CASES / "two_transitions_targets.csv")
    in_columns = write("columns.csv", "compound,rt,precursor ion,product ion\nFirst,0.5,91,65\nSecond,1.5,91,39")
    for listing in (in_columns, targets(write, "First,0.5,91>65,\nSecond,1.5,91.0 -> 39.0,")):
        assert [row["area"] for row in labkit.read(run, targets=listing).rows()] == approx([626_500] * 2, rel=0.002)
    one = labkit.read(run, targets=targets(write, "First,0.5,91→65,91>39:50 91>51"))
    assert codes(one, "warning") >= {"qualifier-ratio", "qualifier-not-measured"}
    assert "91>39" in message(labkit.read(run, targets=targets(write, "First,0.5,91>65,")), "trace-not-used")


def test_a_mass_outside_the_scans_was_not_measured(write):
    (row,) = labkit.read(write("run.mzML", MZML), targets=targets(write, "x,5.7,31,")).rows()
    assert row["status"] == "not-measured"


SMALL = [path.read_bytes() for path in sorted(CASES.iterdir()) if path.stat().st_size < 9000]
SMALL += [netcdf(DETECTOR | PEAKS), FILES["run.D/DATA.MS"]]


@given(which=st.integers(0, len(SMALL) - 1), damage=st.lists(st.tuples(st.floats(0, 0.999), st.integers(0, 255))))
def test_a_corrupt_run_is_read_or_refused_and_nothing_else(which, damage):
    data = bytearray(SMALL[which])
    for place, byte in damage[:4]:
        data[int(place * len(data))] = byte
    source = InputFile("run", bytes(data))
    try:
        assert not is_raw(source) or np.isfinite(read_raw(source).tic.signal).all()
    except InputError as refusal:
        assert str(refusal).startswith("run") and str(refusal).isprintable()
