"""`labkit lookup` as a whole process."""

import sys
from pathlib import Path

from benchmarks.measure import Rows, compared, process

QUERIES = {
    "one listed name": ["toluene"],
    "a solvent, an active and a misspelling": ["Solvesso 150", "chlorpyrifos", "cyclohexanon e2"],
}


def run(folder: Path) -> Rows:
    baseline = "a script that imports pandas", process(sys.executable, "-c", "import pandas"), 2
    for label, names in QUERIES.items():
        yield from compared(label, ("lookup", *names), baseline, repeats=5)
