"""Check the verdicts in the catalogue: python -m tools.proof.catalogue [NAME ...].

Each built-in program is given to `mmix prove`, which takes about an hour in all. The exit status
is 1 if a verdict differs from the catalogue's, or if the bound of a proved program does. A file
may be named too, and must then be proved.
"""

from __future__ import annotations

import argparse
import sys
import time
from pathlib import Path

from mmix.library import builtin_programs
from mmix.program.formula import linear_text
from mmix.proof.prove import prove

CATALOGUE = Path(__file__).parents[2] / "docs" / "results" / "catalogue.md"


def recorded(text: str) -> dict[str, tuple[str, str]]:
    """The verdict and the derived bound of each program, from the tables that have them."""
    found, heading = {}, list[str]()
    for line in text.splitlines():
        cells = [cell.strip() for cell in line.strip("|").split("|")]
        if not line.startswith("|") or cells[0] == "program":
            heading = cells
        elif "verdict" in heading and line.startswith("| `"):
            row = dict(zip(heading, cells, strict=True))
            found[cells[0].split("`")[1]] = row["verdict"], row["derived"]
    return found


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="by default, all the built-in programs")
    parser.add_argument("--catalogue", type=Path, default=CATALOGUE)
    options = parser.parse_args(arguments)
    claims, untrue = recorded(options.catalogue.read_text(encoding="utf-8")), 0
    for name in options.names or builtin_programs():
        began = time.process_time()
        proof = prove(name)
        derived = "" if proof.derived is None else linear_text(proof.derived)
        seconds = time.process_time() - began
        print(f"{name}: {proof.verdict}, {derived}, {seconds:.0f} s", flush=True)
        verdict, bound = claims.get(name, ("nothing", ""))
        if name not in builtin_programs():
            verdict, bound = "proved", derived
        if verdict != proof.verdict or (proof.ok and bound != derived):
            print(f"  UNTRUE: it should be {verdict}, {bound}", flush=True)
            untrue += 1
    return int(untrue > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
