"""Have cvc5 confirm what `mmix prove --smt FOLDER` wrote: python -m tools.proof.confirm FOLDER.

It needs `pip install cvc5`.
"""

from __future__ import annotations

import sys
from collections import Counter
from pathlib import Path

import cvc5


def answers(path: Path) -> list[str]:
    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("incremental", "true")
    parser = cvc5.InputParser(solver)
    parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, str(path))
    found = []
    while not (command := parser.nextCommand()).isNull():
        found += command.invoke(solver, parser.getSymbolManager()).split()
    return found


def main(folders: list[str]) -> int:
    status = 0
    for folder in folders:
        tally = Counter(x for path in sorted(Path(folder).glob("*.smt2")) for x in answers(path))
        print(f"{folder}: " + (", ".join(f"{k} {x}" for x, k in tally.items()) or "no questions"))
        status |= list(tally) != ["unsat"]
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
