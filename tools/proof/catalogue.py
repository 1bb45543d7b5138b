"""The verdict on each built-in program: python -m tools.proof.catalogue [NAME ...].

It prints a row of a Markdown table for each, with the CPU time that it took.
"""

from __future__ import annotations

import sys
import time

from mmix.library import builtin_programs
from mmix.program.formula import linear_text
from mmix.proof.prove import prove


def main(names: list[str]) -> None:
    print("| program | verdict | derived | facts proved | seconds | why not proved |")
    print("| --- | --- | --- | --- | --- | --- |")
    for name in names or builtin_programs():
        began = time.process_time()
        proof = prove(name)
        derived = "" if proof.derived is None else linear_text(proof.derived)
        facts = f"{sum(fact.proved for fact in proof.facts)} of {len(proof.facts)}"
        seconds = f"{time.process_time() - began:.0f}"
        cells = f"`{name}`", proof.verdict, derived, facts, seconds, proof.reason or ""
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
