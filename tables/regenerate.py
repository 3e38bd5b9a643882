"""Rebuild every table and figure here from its definition: python tables/regenerate.py

With --simulate it first draws the simulated points again, which takes about a quarter of an hour.
"""

import argparse
import os
import sys
from pathlib import Path

import mkprob
from mkprob.cli import main

HERE = Path(__file__).parent
PICTURED = ("figure5", "attack-hamming", "attack-blocks")  # in the README and the docs
SIMULATION = "simulate -q 2 -m 2 -n 24 -k 8 --eta 1..3 -t 10..15 -s t --samples 10^5 --seed 1"


def regenerate(folder):
    for definition in sorted(HERE.glob("*.toml")):
        name, table = definition.stem, mkprob.table(definition)
        table.save(folder / f"{name}.tex")
        table.save(folder / f"{name}.csv")
        mkprob.plot(folder / f"{name}-plot.tex", definition)
        if name in PICTURED:
            mkprob.plot(folder / f"{name}.png", definition)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--simulate", action="store_true")
    if parser.parse_args().simulate:
        output = ["--jobs", str(os.cpu_count()), "-o", str(HERE / "simulated.json")]
        if status := main(SIMULATION.split() + output):
            sys.exit(status)
    regenerate(HERE)
