"""Seeded random sequences of calls for input and output, over several handles and files."""

import random

from mmix.isa import DATA_SEGMENT, MASK, TRAPS

DRIVER = """\
     LOC  #20
     TRAP 0,Halt,1
     GO   $9,$9,0
     LOC  #100
Main SETH $1,#4000
     INCML $1,1
1H   LDO  $2,$1,0
     LDO  $255,$1,8
     BZ   $2,2F
     BN   $2,3F
     GETA $3,@+8
     STTU $2,$3,0
     SWYM
4H   STO  $255,$1,0
     16ADDU $0,$0,$255
     XOR  $0,$0,$255
     ADDU $1,$1,32
     JMP  1B
3H   PUT  rW,$255
     SET  $3,#20
     GO   $9,$3,0
     JMP  4B
2H   TRAP 0,Halt,0
"""
"""Obeys a table. An entry has a TRAP, which its result replaces, the argument, and a pair."""
TABLE = 0x4000_0000_0001_0000
NAMES = ("one", "two", "three", "/dev/null", "absent/file")
TEXT = DATA_SEGMENT + 0x1000
EDGES = (DATA_SEGMENT + (1 << 20), DATA_SEGMENT + (1 << 40), DATA_SEGMENT + (1 << 41) + 4096)
"""Of a window, of pages that lie alone, and in untouched memory."""
SUITABLE = dict.fromkeys(("Fread", "Fgets", "Fgetws"), (0, 2, 4))
SUITABLE |= dict.fromkeys(("Fwrite", "Fputs", "Fputws"), (1, 3, 4))
"""The modes in which each call may succeed."""


def text(rng, size, zeros=True):
    return bytes(rng.choices(b"abcdefghijklmnopqrstuvwxyz\n" + b"\0\0\0" * zeros, k=size))


def calls(seed, count, *, plain=False):
    """Each is a function, a handle and one or two arguments; "Halt" is the warning of a trip.

    If `plain`, they stay clear of the differences that docs/reference/mmixware.md lists.
    """
    rng, files, modes = random.Random(seed), {}, {0: 0, 1: 1, 2: 1}
    scale = rng.choice((40, 6000, 6000, 200_000))
    handle, opening, shared, sought = 3, rng.choice((0.5, 0.5, 6)), set(), set()

    def address():
        if rng.random() < 0.15:
            return rng.choice(EDGES[: 2 if function[1] in "rg" else 3]) - rng.randrange(40)
        return TEXT + rng.randrange(9000)

    def size():
        if rng.random() < 0.01 and not plain:
            return rng.choice((1 << 32, 1 << 63, MASK))
        return rng.randrange(rng.choice((3, 12, 12, 90, 90, 90, scale)))

    for k in range(count):
        if rng.random() < 0.25:
            handle = rng.choice((0, 1, 2, 3, 3, 3, 4, 4, 4, 5, 5, 9))
        weights = (1, opening, opening / 3, 8, 5, 2, 8, 3, 2, 6, 2)
        function = rng.choices(TRAPS, weights)[0]
        if function in SUITABLE and rng.random() < 0.8:
            suitable = [each for each, mode in modes.items() if mode in SUITABLE[function]]
            handle = rng.choice(suitable or [handle])
        if k < 3:
            function, handle = "Fopen", 3 + k
        if function in ("Fopen", "Fclose") and handle < 3 and (plain or rng.random() < 0.8):
            continue
        if function == "Fopen":
            name, mode = rng.choices(range(5), (6, 4, 2, 1, 1))[0], rng.choice((*range(6), 2, 4, 4))
            files.pop(handle, None)
            shared.discard(handle)
            sought.discard(handle)
            others = {other for other in files if files[other] == name}
            if plain and (name == 3 or mode > 4 or (others and mode == 4) or others & sought):
                name, mode = 4, 0
            elif others:
                shared |= {handle, *others}
            files[handle], modes[handle] = name, mode if name < 4 else None
            yield function, handle, DATA_SEGMENT + 16 * name, mode
        elif plain and handle in shared and function in ("Fseek", "Fgets", "Fgetws"):
            continue
        elif function == "Fseek":
            sought.add(handle)
            offset = rng.choice((0, -1, rng.randrange(scale), rng.randrange(scale), -size() - 1))
            yield (
                function,
                handle,
                offset if rng.random() < 0.98 else rng.choice((1 << 31, 1 << 63)),
            )
        elif function in ("Fputs", "Fputws"):
            yield function, handle, address() & (-2 if plain and function == "Fputws" else -1)
        elif function == "Fgets" and plain:
            yield function, handle, address(), size() % 250
        elif function in ("Fread", "Fgets", "Fgetws", "Fwrite"):
            yield function, handle, address(), size()
        else:
            yield function, handle, rng.getrandbits(64)


def memory(seed, sequence):
    """What the driver needs, as addresses and bytes."""
    table = []
    for k, (function, handle, *arguments) in enumerate(sequence):
        tetra = -1 if function == "Halt" else TRAPS.index(function) << 8 | handle
        pair = [TABLE + 32 * k + 16] if len(arguments) == 2 else []
        table += [tetra, *pair, *arguments, 0, 0][:4]
    return [
        (DATA_SEGMENT, b"".join(name.encode().ljust(16, b"\0") for name in NAMES)),
        (TEXT, text(random.Random(seed), 5000) + text(random.Random(seed), 3000, zeros=False)),
        (TABLE, b"".join((word & MASK).to_bytes(8) for word in table)),
    ]


def source(seed, sequence):
    """The whole program. At the end it prints the results, and the memory that was read into."""
    ending = "2H GETA $255,5F\n TRAP 0,Fwrite,1\n GETA $255,6F\n TRAP 0,Fwrite,1\n TRAP 0,Halt,0\n"
    ending += f"5H OCTA #{TABLE:x},{32 * len(sequence)}\n6H OCTA #{TEXT:x},16000"
    lines = [DRIVER.replace("2H   TRAP 0,Halt,0\n", ending)]
    for address, data in memory(seed, sequence):
        lines.append(f" LOC #{address:x}")
        lines += (f" OCTA #{data[k : k + 8].hex()}" for k in range(0, len(data), 8))
    return "\n".join([*lines, ""])
