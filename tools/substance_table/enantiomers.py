"""The CAS numbers of single enantiomers of the table's compounds, by their structures in PubChem.

It reads the finished table, so `python -m tools.substance_table.enantiomers` can also be run alone.
"""

import csv
import re
from collections import defaultdict
from collections.abc import Iterator

from labkit.chemistry.tables import registry

from .draft import ROOT
from .pubchem import Record, records

OUTPUT = ROOT / "labkit" / "chemistry" / "data" / "enantiomers.csv"


def _flat(record: Record) -> str:
    """Its InChI without the layers for stereocentres. That for double bonds stays, so E and Z stay apart."""
    return re.sub(r"/[tms][^/]*", "", record.inchi)


def _centres(record: Record) -> str:
    """The same for two enantiomers, and different for a ring's cis and trans. Empty unless it is one enantiomer."""
    layer = re.search(r"/t([^/?]*)/m", record.inchi)
    return layer[1] if layer else ""


def _enantiomers(group: list[Record]) -> Iterator[tuple[str, str]]:
    """Each is the table's mirror image, or the table lists the compound whole and it has no other stereoisomers."""
    known = registry().by_cas
    listed = [record for record in group if record.cas in known and known[record.cas].kind != "class"]
    has_one_pair = len(set(re.findall(r"/t([^/? ]*)[/ ]", " ".join(f"{record.inchi} " for record in group)))) == 1
    for record in group:
        if record.cas not in known and _centres(record):
            mirrored = {known[other.cas].cas for other in listed if _centres(other) == _centres(record)}
            whole = {known[other.cas].cas for other in listed if has_one_pair and "/t" not in other.inchi}
            if len(fitting := mirrored or whole) == 1:
                yield record.cas, fitting.pop() or ""


def main() -> None:
    groups = defaultdict(list)
    for record in records().values():
        # PubChem leaves out the stereocentres of some chlorinated and nitrogenous pesticides that have several.
        if re.match(r"(InChI=1S/)?C\d+H\d+(O\d*)?/", record.inchi):
            groups[_flat(record)].append(record)
    rows = sorted(pair for group in groups.values() for pair in _enantiomers(group))
    with OUTPUT.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([("enantiomer", "cas"), *rows])
    print(f"{len(rows)} enantiomers")


if __name__ == "__main__":
    main()
