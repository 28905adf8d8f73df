"""Tables that come with labkit."""

import csv
from importlib.resources import files


def bundled_rows(package: str, table: str) -> list[dict[str, str]]:
    return list(csv.DictReader((files(package) / "data" / table).read_text("utf-8").splitlines()))
