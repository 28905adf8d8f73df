"""python -m benchmarks [--quick] [--against CHECKOUT] [NAME...] runs the named modules, or all of them."""

import argparse
import importlib
import os
import pkgutil
import sys
import tempfile
from pathlib import Path

from benchmarks import measure

modules = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])]
available = [name for name in modules if name not in ("__main__", "measure")]
parser = argparse.ArgumentParser(prog="python -m benchmarks")
parser.add_argument("names", nargs="*", default=available, help=", ".join(available))
parser.add_argument("--quick", action="store_true", help="smaller inputs and fewer repeats")
parser.add_argument("--against", default=os.environ.get("LABKIT_RELEASED"), help="another checkout to compare with")
chosen = parser.parse_args()

missed = 0
with tempfile.TemporaryDirectory() as copies:
    measure.prepare(chosen.quick, chosen.against, Path(copies))
    for name in chosen.names:
        with tempfile.TemporaryDirectory() as folder:
            for label, value, limit in importlib.import_module(f"benchmarks.{name}").run(Path(folder)):
                missed += value > limit
                verdict = "ok  " if value <= limit else "MISS"
                print(f"{verdict} {name}: {label} = {value:.2f} (target {limit:g})", flush=True)
sys.exit(1 if missed else 0)
