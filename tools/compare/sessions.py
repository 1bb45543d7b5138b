"""Random command lines and debugger scripts, in Knuth's language, with odd values and mistakes.

What docs/reference/mmixware.md lists as a deliberate difference is kept out of them.
"""

from __future__ import annotations

import random
import sys
from typing import NamedTuple

from mmix.isa import SPECIAL_REGISTERS

_OPTIONS = "tttllLLrssPvqceIf"
_COUNTS = ("", "0", "1", "1", "2", "2", "3", "5", "10", "007", "+2", "-1", "-3", "x", "2x", " 4")
_LONG_COUNTS = ("9999999999", "0000000000", "999999999")
_SPECIALS = (*(name for name in SPECIAL_REGISTERS if name != "rN"), "rAA", "rx", "r", "rZZZ")
_VALUES = (
    *("0", "1", "3", "40", "200", "255", "256", "-1", "+7", "65536", "196608", "9" * 30, "", "x"),
    *("#", "#104", "#Ff00", "#2000000000000010", "#123456789abcdef012", "1.", ".5", "-.1e3", "1e"),
    *("1e400", "4.9e-324", "2e-324", "1e22", "3.14159", "Inf", "-Inf", "NaN", "-NaN.25", "-0."),
    *('"AB"', '"abcdefghij"', '"open', '""', "'x'", "'x',10", '"a",#a,0', '300,"y"', "1,", "1,,2"),
    *("-", ".", "-x", "1e+2", "1e-", "NaN.", "NaN.0", "NaN.99999999999999999999", "'", '"a""b"'),
)
_MISTAKES = ("x", "what", "zzzzzzzzzzzz", " c", "Z", "iabsent", "i", "b", "bx", "%s", "Mx", "B2")


class Script(NamedTuple):
    """The options, what is typed, and a file of commands that `icommands` includes."""

    options: tuple[str, ...]
    typed: str
    included: str


def _options(rng: random.Random, letters: str) -> list[str]:
    option = _option(rng, rng.choice(letters))
    return [option, "-e0"] if option.startswith("-v") else [option]  # -v implies -eff


def _option(rng: random.Random, letter: str) -> str:
    if letter in "tlL":
        return f"-{letter}{rng.choice(_COUNTS + _LONG_COUNTS if letter == 't' else _COUNTS)}"
    values = {
        "b": ("", "10", "73", "80", "200", "-5"),
        "c": ("", "0", "100", "256", "512", "1024", "-512"),
        "e": ("0", "x", "100", "4000", "ff00", "0x2200", "10000"),
        "f": ("input.txt", "input.txt", "absent"),
    }
    return f"-{letter}{rng.choice(values.get(letter, ('', '', '', 'junk')))}"


def _address(rng: random.Random) -> str:
    near = (0x100 + 4 * rng.randrange(40), 0x100 + rng.randrange(400), 4 * rng.randrange(16))
    far = (rng.randrange(4) << 61 | 8 * rng.randrange(8), 1 << 63, rng.randrange(0x1100))
    return rng.choice(("{:x}", "{:x}", "{:X}", "{:04x}")).format(rng.choice((*near, *near, *far)))


def _cell(rng: random.Random, assigning: bool) -> str:
    number = rng.choice((rng.randrange(8), rng.randrange(8), rng.randrange(236, 256), 40, 300))
    special = rng.choice([name for name in _SPECIALS if not assigning or name not in ("rG", "rX")])
    return rng.choice((f"${number}", f"l{number}", f"g{number}", special, f"M{_address(rng)}"))


def _commands(rng: random.Random) -> list[str]:
    """One command, or a few that belong together."""
    style = rng.choice(("", "", "!", ".", "#", '"'))
    match rng.randrange(14):
        case 0 | 1:
            return [rng.choice(("", "n", "nn"))] * rng.randrange(1, 6)
        case 2:
            return ["c"]
        case 3 | 4:
            return [_cell(rng, False) + style + rng.choice(("", "", "", " ", "junk"))]
        case 5:
            start = [f"l{rng.randrange(300)}"] * 2  # the program may take one as its input
            return [*start, f"+{rng.choice(('', '0', '3'))}{style}", style or "#"]
        case 6:
            return [f"{_cell(rng, True)}={rng.choice(_VALUES)}"]
        case 7:
            first = rng.choice(("g200", "l250", "$0", "M1000"))
            return [f"{first}={rng.choice(_VALUES)}", "+2", f"={rng.choice(_VALUES)}"]
        case 8 | 9:
            kind = rng.choice(("bx", "bx", "br", "bw", "brw", "brwx", "b", "b x", "t", "t", "u"))
            return [rng.choice("TTTDDPS"), kind + _address(rng), "T"]
        case 10:
            return [rng.choice(("B", "s", "icommands", "i commands", rng.choice(_MISTAKES)))]
        case 11:
            return _options(rng, _OPTIONS)
        case 12:
            return [f"rI={rng.choice((1, 2, 10, 61, 300))}", "c"]
    return ["n", "n", f"@{_address(rng)}"] if rng.randrange(3) == 0 else ["s"]


def random_script(seed: int) -> Script:
    """Options and commands that suit a program with code at #100 and data in Data_Segment."""
    rng = random.Random(seed)
    options = [word for _ in range(rng.randrange(5)) for word in _options(rng, _OPTIONS + "b")]
    options += rng.choice((["-i"], ["-i"], ["-i"], ["-I"], []))
    typed = [line for _ in range(rng.randrange(25)) for line in _commands(rng)]
    included = [" a line to show", "% and one to skip", *_commands(rng), *_commands(rng), "iother"]
    # MMIXware gives up if the program reads past the end of what is typed.
    return Script(tuple(options), "\n".join([*typed, *"qqqq", ""]), "\n".join([*included, ""]))


if __name__ == "__main__":
    script = random_script(int(sys.argv[1]))
    print(*script.options)
    print(script.typed, "--- commands", script.included, sep="\n", end="")
