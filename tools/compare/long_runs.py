"""Compare mmix with MMIXware on random programs that loop for millions of instructions each.

    python -m tools.compare.long_runs [--first SEED] [--instructions N]

Each program runs three times in mmix: in the native interpreter, in baseline regions and in
optimised ones. The output, which ends with the registers, the stack and the data, must be
MMIXware's byte for byte, as must the statistics and the profile.
"""

from __future__ import annotations

import os
import re
import sys
from pathlib import Path
from unittest.mock import patch

import click

from mmix.native.delays import EAGER, Price
from tools.compare.programs import random_program
from tools.compare.runs import Case, InProcess, Toolchain, difference

_LAPS = 8000
_SOON, _NEVER = Price(100_000, each=500, busy=10), Price(1 << 60, each=1, busy=1 << 60)
_DELAYS = {
    "interpreted": EAGER._replace(baseline=_NEVER),
    "baseline": EAGER._replace(baseline=_SOON, optimised=_NEVER),
    "optimised": EAGER._replace(baseline=_SOON, optimised=_SOON),
}


@click.command(help=__doc__)
@click.option("--first", default=0, help="The seed of the first program.")
@click.option("--instructions", default=10**9, help="Go on until MMIXware has done so many.")
def main(first: int, instructions: int) -> None:
    folder = Path(os.environ.get("MMIXWARE", "")).resolve()
    if not (folder / "mmixal").is_file():
        raise click.UsageError("set MMIXWARE to a folder with MMIXware's mmix and mmixal")
    reference = Toolchain.mmixware(folder, patience=600)
    ours = InProcess(reference.assembler, (), reference.patience, "native")
    seed, done, differences = first, 0, 0
    while done < instructions:
        case = Case("random", random_program(seed, laps=_LAPS).encode(), ("-s", "-P"))
        theirs = reference.run(case)
        assert theirs is not None
        done += int(re.findall(rb"(\d+) instructions, ", theirs.output)[-1])
        for name, delays in _DELAYS.items():
            with patch("mmix.simulator.machine.EAGER", delays):
                found = difference(theirs, ours.run(case))
            if found:
                differences += 1
                click.echo(f"seed {seed}, {name}: {found}")
        seed += 1
    click.echo(f"{seed - first} programs, {done:,} instructions, {differences} differences")
    sys.exit(bool(differences))


if __name__ == "__main__":
    main()
