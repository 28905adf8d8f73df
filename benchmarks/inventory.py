"""A synthetic California year, 4 million rows in DPR's 35 columns, as 58 county files and as one file."""

import shutil
import sys
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from benchmarks import measure
from benchmarks.measure import LABKIT, Rows, process, seconds, seconds_and_mb

ROWS, COUNTIES, PRODUCTS = measure.size(4_000_000, 1_000_000), 58, 6_000
_HEADINGS = (
    "use_no,prodno,chem_code,prodchem_pct,lbs_chm_used,lbs_prd_used,amt_prd_used,unit_of_meas,acre_planted,"
    "unit_planted,acre_treated,unit_treated,applic_cnt,applic_dt,applic_time,county_cd,base_ln_mer,township,tship_dir,"
    "range,range_dir,section,site_loc_id,grower_id,license_no,planting_seq,aer_gnd_ind,site_code,qualify_cd,batch_no,"
    "document_no,summary_cd,record_id,comtrs,error_flag"
)
_DATES = np.array([f"{month:02}/{day:02}/2018" for month in range(1, 13) for day in range(1, 29)])


def write_county(path: Path, county: int, size: int) -> None:
    """A fifth of the applications have a second active ingredient, on a row elsewhere in the file."""
    rng, count = np.random.default_rng(county), size * 5 // 6
    order = rng.permutation(size)
    use, second = order % count, order >= count
    # As in real counties, some products are used far more than others.
    product = (1 + rng.exponential(400, count).astype(int) * 7 + county % 7)[use] % (PRODUCTS - 1) + 1
    acres = np.round(rng.uniform(1, 160, count), 1)[use]
    gallons = np.round(acres * rng.lognormal(-1.5, 0.7, count)[use], 2)
    pounds, percent = np.round(gallons * (8 + product % 30 / 10), 4), 5 + product % 40
    columns = {name: rng.integers(1, 99, size) for name in _HEADINGS.split(",")} | {
        "use_no": county * 1_000_000 + use,
        "prodno": product,
        "chem_code": product % 900 + 1000 * second + 1,
        "prodchem_pct": percent,
        "lbs_chm_used": np.round(pounds * percent / 100, 6),
        "lbs_prd_used": pounds,
        "amt_prd_used": gallons,
        "acre_planted": acres,
        "acre_treated": acres,
        "site_loc_id": np.char.add("S", (use % 3000).astype(str)),
        "grower_id": np.char.add(f"{county:02}18{county:02}A", (use % 900).astype(str)),
        "applic_dt": _DATES[rng.integers(0, len(_DATES), count)[use]],
        "county_cd": np.full(size, county),
        "error_flag": np.where(use % 200, "", "X"),
        "comtrs": np.char.add(f"{county:02}M12S20E", (use % 36).astype(str)),
    }
    letters = {"unit_of_meas": "GA", "unit_planted": "A", "unit_treated": "A", "base_ln_mer": "M", "tship_dir": "S"}
    letters |= {"range_dir": "E", "aer_gnd_ind": "G", "record_id": "A"}
    columns |= {name: np.full(size, text) for name, text in letters.items()}
    pyarrow.csv.write_csv(pa.table(columns), path, pyarrow.csv.WriteOptions(quoting_style="none"))


def run(folder: Path) -> Rows:
    (year := folder / "year").mkdir()
    for county in range(1, COUNTIES + 1):
        write_county(year / f"udc18_{county:02}.txt", county, ROWS // COUNTIES + 1)
    (whole := folder / "whole").mkdir()
    with (whole / "all.txt").open("wb") as joined:
        for path in sorted(year.iterdir()):
            with path.open("rb") as part:
                heading = part.readline()
                joined.write(b"" if joined.tell() else heading)
                shutil.copyfileobj(part, joined)
    rows = (f"{number},{number % 60 if number % 3 else ''},B0\n" for number in range(1, PRODUCTS))
    (folder / "products.csv").write_text("prodno,ep_percent,formulation\n" + "".join(rows))
    bare = "import pandas, pathlib, sys\nfor path in pathlib.Path(sys.argv[1]).iterdir(): pandas.read_csv(path)"
    for label, files in (("58 files", year), ("one file", whole)):
        command = (*LABKIT, "inventory", "dpr", files, "--products", folder / "products.csv")
        ours, theirs = seconds(process(*command), process(sys.executable, "-c", bare, files), repeats=3)
        yield f"{ROWS:,} rows in {label} ÷ pandas.read_csv", ours / theirs, 2
        yield f"peak MB for {label}", seconds_and_mb(*command)[1], 1000
