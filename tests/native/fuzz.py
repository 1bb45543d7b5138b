"""A long comparison of the engines: `python -m tests.native.fuzz FIRST_SEED LAST_SEED`."""

import sys

from mmix.native.regions import installed
from tests.native.engines import compile_quickly, compile_region
from tests.native.random_flows import check_flow
from tests.native.random_programs import check_arithmetic, check_program


def main(first, last):
    failures = 0
    for seed in range(first, last + 1):
        installed.compile_region = compile_quickly if seed % 3 else compile_region
        try:
            check_program(seed)
            check_flow(seed)
            check_arithmetic(seed, rounds=300)
        except AssertionError as difference:
            failures += 1
            print(f"seed {seed}: the engines differ in {difference}", flush=True)
    print(f"{last + 1 - first} seeds, {failures} failures")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
