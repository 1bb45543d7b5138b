"""A long comparison of the engines: `python -m tests.native.fuzz FIRST_SEED LAST_SEED`."""

import sys

from mmix.native import code, llvm
from tests.native.random_programs import check_arithmetic, check_program


def main(first, last):
    failures = 0
    for seed in range(first, last + 1):
        careful = seed % 5 == 0
        code.compile_module = lambda text, _, careful=careful: llvm.Compiled(text, careful)
        try:
            check_program(seed)
            check_arithmetic(seed, rounds=300)
        except AssertionError as difference:
            failures += 1
            print(f"seed {seed}: the engines differ in {difference}", flush=True)
    print(f"{last + 1 - first} seeds, {failures} failures")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
