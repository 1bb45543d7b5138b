"""What each opcode, special register and system call means, in a line or two.

`mmix help`, the page and the language server all show this text. Operands and costs come from
`isa.py`, and families such as the eight conditions are written once.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from mmix.isa import BY_NAME, CONDITIONS, OPCODES, Form, Opcode


class Entry(NamedTuple):
    """One name. `cost` is empty for what is no instruction; `topic` groups the index."""

    name: str
    usage: str
    meaning: str
    cost: str
    topic: str


_OVERFLOW = "Overflow sets the V bit of rA."
_WRAPS = "It never overflows."
_ROUNDING = "A middle operand such as ROUND_UP overrides the rounding mode of rA."
_HINT = "It is a hint, and changes nothing in this simulator."

_ARITHMETIC = {
    "ADD": f"$X = $Y + $Z, signed. {_OVERFLOW}",
    "ADDU": f"$X = $Y + $Z, modulo 2^64. {_WRAPS}",
    "SUB": f"$X = $Y - $Z, signed. {_OVERFLOW}",
    "SUBU": f"$X = $Y - $Z, modulo 2^64. {_WRAPS}",
    "MUL": f"$X = $Y * $Z, signed. {_OVERFLOW}",
    "MULU": "$X = the low 64 bits of $Y * $Z, unsigned, and rH = the high 64 bits.",
    "DIV": "$X = $Y / $Z, signed and rounded down, and rR = the remainder. "
    "Division by zero gives $X = 0 and rR = $Y, and sets the D bit of rA.",
    "DIVU": "$X = (rD * 2^64 + $Y) / $Z, unsigned, and rR = the remainder. "
    "If $Z <= rD, as when $Z is zero, then $X = rD and rR = $Y.",
    **{
        f"{k}ADDU": f"$X = {k} * $Y + $Z, modulo 2^64: the address of item $Y, "
        f"in an array at $Z whose items have {k} bytes."
        for k in (2, 4, 8, 16)
    },
    "NEG": f"$X = Y - $Z, signed, where Y is a number from 0 to 255. {_OVERFLOW}",
    "NEGU": f"$X = Y - $Z, modulo 2^64, where Y is a number from 0 to 255. {_WRAPS}",
    "CMP": "$X = -1, 0 or 1, as $Y is less than, equal to or greater than $Z, signed.",
    "CMPU": "$X = -1, 0 or 1, as $Y is less than, equal to or greater than $Z, unsigned.",
    "SL": f"$X = $Y shifted left by $Z bits, signed. {_OVERFLOW}",
    "SLU": f"$X = $Y shifted left by $Z bits. {_WRAPS}",
    "SR": "$X = $Y shifted right by $Z bits, with copies of the sign bit coming in.",
    "SRU": "$X = $Y shifted right by $Z bits, with zeros coming in.",
}

_BITS = {
    "AND": "$X = $Y and $Z, bit by bit.",
    "OR": "$X = $Y or $Z, bit by bit.",
    "XOR": "$X = $Y exclusive-or $Z, bit by bit: 1 where they differ.",
    "ANDN": "$X = $Y and not $Z, bit by bit: $Y, with the bits of $Z cleared.",
    "ORN": "$X = $Y or not $Z, bit by bit.",
    "NAND": "$X = not ($Y and $Z), bit by bit.",
    "NOR": "$X = not ($Y or $Z), bit by bit. With Z = 0, it complements $Y.",
    "NXOR": "$X = not ($Y exclusive-or $Z), bit by bit: 1 where they agree.",
    "MUX": "$X takes its bits from $Y where rM has a 1, and from $Z where it has a 0.",
    "SADD": "$X = the number of bits that are 1 in $Y and 0 in $Z.",
    **{
        f"{unit[0].upper()}DIF": f"Each {unit} of $X = that of $Y minus that of $Z, unsigned, "
        "or 0 if that would be negative."
        for unit in ("byte", "wyde", "tetra")
    },
    "ODIF": "$X = $Y - $Z, unsigned, or 0 if that would be negative.",
    "MOR": "Each byte of $X is the or of those bytes of $Y that the bits of the same byte of $Z "
    "select. It can rearrange bytes.",
    "MXOR": "Like MOR, with exclusive-or: a product of 8 by 8 matrices, modulo 2.",
}

_FLOATING = {
    "FADD": "$X = $Y + $Z, in 64-bit floating point.",
    "FSUB": "$X = $Y - $Z, in 64-bit floating point.",
    "FMUL": "$X = $Y * $Z, in 64-bit floating point.",
    "FDIV": "$X = $Y / $Z, in 64-bit floating point. Division by zero sets the Z bit of rA.",
    "FREM": "$X = $Y - n * $Z in floating point, where n is the integer nearest to $Y / $Z.",
    "FSQRT": f"$X = the square root of the floating point number $Z. {_ROUNDING}",
    "FINT": f"$X = $Z rounded to a whole number, still in floating point. {_ROUNDING}",
    "FIX": "$X = the floating point number $Z, rounded to a signed integer. "
    f"One that does not fit sets the W bit of rA. {_ROUNDING}",
    "FIXU": f"$X = the floating point number $Z, rounded to an integer modulo 2^64. {_ROUNDING}",
    "FLOT": f"$X = the signed integer $Z, in floating point. {_ROUNDING}",
    "FLOTU": f"$X = the unsigned integer $Z, in floating point. {_ROUNDING}",
    "SFLOT": "Like FLOT, but rounded to the precision of a 32-bit float.",
    "SFLOTU": "Like FLOTU, but rounded to the precision of a 32-bit float.",
    "FCMP": "$X = -1, 0 or 1, as the floating point number $Y is less than, equal to or greater "
    "than $Z. A NaN gives 0, and sets the I bit of rA.",
    "FEQL": "$X = 1 if the floating point numbers $Y and $Z are equal, and 0 if not.",
    "FUN": "$X = 1 if $Y or $Z is a NaN, so that they are unordered, and 0 if not.",
    "FCMPE": "Like FCMP, but gives 0 if either number is within the tolerance rE of the other.",
    "FEQLE": "Like FEQL, but gives 1 if each number is within the tolerance rE of the other.",
    "FUNE": "Like FUN, but also gives 1 if the tolerance rE is a NaN or negative.",
}

_CONTROL = {
    "JMP": "Jump to the label.",
    "GO": "Jump to the address $Y + $Z, and put the address of the next instruction in $X.",
    "PUSHJ": "Call the subroutine at the label. $0 to $X are hidden from it, so $(X+1) is its $0. "
    "rJ = the return address, and the result comes back in $X.",
    "PUSHGO": "Like PUSHJ, but calls the subroutine at the address $Y + $Z.",
    "POP": "Return to the address rJ + 4 * YZ, with X results. The last of them, $(X-1), goes to "
    "the register that the call named, and the others follow it.",
}

_SYSTEM = {
    "GET": "$X = the special register Z.",
    "PUT": "The special register X = $Z.",
    "TRAP": "Call the operating system, as in TRAP 0,Fputs,StdOut or TRAP 0,Halt,0. "
    "The argument goes in $255, and the result replaces it.",
    "TRIP": "Call the program's own handler, at address 0. "
    "It finds the instruction in rX, $Y in rY and $Z in rZ.",
    "RESUME": "Return from a trip handler, to the address in rW. A user program may only RESUME 0.",
    "SAVE": "Store all registers on the register stack in memory, and put the address of the "
    "last in $X, which must be global.",
    "UNSAVE": "Restore all registers from where SAVE left them; $Z is the address that it gave.",
    "SWYM": "Do nothing.",
    "SYNC": "SYNC 0 to 3 wait for earlier loads or stores to finish, which changes nothing in this "
    "simulator. Higher numbers are for the operating system.",
    "PRELD": f"The X+1 bytes at $Y + $Z will soon be used. {_HINT}",
    "PREST": f"The X+1 bytes at $Y + $Z will be written before they are read. {_HINT}",
    "PREGO": f"The X+1 bytes at $Y + $Z will soon be run. {_HINT}",
    "SYNCD": "Write the X+1 bytes at $Y + $Z from the cache to memory. "
    "It changes nothing in this simulator.",
    "SYNCID": "Make instructions in the X+1 bytes at $Y + $Z agree with what was stored there. "
    "It changes nothing in this simulator.",
    "LDVTS": "Look up $Y + $Z in the caches of virtual addresses. Only an operating system may.",
}

_ASSEMBLER = {
    "name IS $1": "Make the label stand for a register or a number. It assembles nothing.",
    "LOC #100": "Assemble what follows at this address: #100 for code, Data_Segment for data.",
    "name GREG @": "Take a new global register, which starts with this value. "
    "With @, it lets loads, stores and LDA reach the next 256 bytes by their labels.",
    'BYTE "text",0': "Put these bytes in memory. A string gives one for each character.",
    "WYDE 1,2": "Put these 2-byte numbers in memory, at an even address.",
    "TETRA 1,2": "Put these 4-byte numbers in memory, at a multiple of 4.",
    "OCTA 1,2": "Put these 8-byte numbers in memory, at a multiple of 8.",
    "PREFIX Sort:": "Put this before each later symbol that does not begin with a colon. "
    "`PREFIX :` ends that.",
    "LOCAL $40": "Make it an error if the GREGs would turn this register into a global one.",
    "BSPEC 1": "Put the data up to ESPEC in the object file only, and not in memory.",
    "ESPEC": "End what BSPEC began.",
}

_KERNEL = "It belongs to the operating system."
_REGISTERS = {
    "rA": "Arithmetic status. Its low byte notes what has happened: D division by zero, "
    "V overflow, W a float too large to fix, I invalid, O floating overflow, U underflow, "
    "Z floating division by zero, X inexact. The next byte says which of these trip, "
    "and the two bits above it are the rounding mode.",
    "rB": "Bootstrap: a trip keeps $255 here.",
    "rC": f"Continuation: the page that takes over when the register stack overflows. {_KERNEL}",
    "rD": "Dividend: the high 64 bits of what DIVU divides.",
    "rE": "Epsilon: the tolerance of FCMPE, FEQLE and FUNE.",
    "rF": f"Failure location: the address of a memory fault. {_KERNEL}",
    "rG": "Global threshold: registers from this number up to $255 are global.",
    "rH": "Himult: the high 64 bits of the last MULU.",
    "rI": "Interval counter: it falls by one with each oop, and interrupts at zero.",
    "rJ": "Return jump: PUSHJ sets it, and POP returns there. "
    "A subroutine that calls another must save it with GET, and restore it with PUT.",
    "rK": f"Interrupt mask: which requests in rQ are heeded. {_KERNEL}",
    "rL": "Local threshold: registers below this number are local. It grows as more are written.",
    "rM": "Multiplex mask: the bits by which MUX chooses.",
    "rN": "Serial number: the version of the machine, and when it was made.",
    "rO": "Register stack offset: the address at which $0 would be stored.",
    "rP": "Prediction: what CSWAP expects to find in memory.",
    "rQ": f"Interrupt requests. {_KERNEL}",
    "rR": "Remainder: that of the last DIV or DIVU.",
    "rS": "Register stack pointer: the part of the stack below this address is in memory.",
    "rT": f"Trap address: where TRAP goes. {_KERNEL}",
    "rU": "Usage counter: how many instructions have run.",
    "rV": f"Virtual translation: where the page tables are. {_KERNEL}",
    "rW": "Where interrupted: the address to which RESUME returns after a trip.",
    "rX": "Execution register: the instruction that tripped.",
    "rY": "The Y operand of the instruction that tripped.",
    "rZ": "The Z operand of the instruction that tripped.",
    "rTT": f"Dynamic trap address: where an interrupt goes. {_KERNEL}",
    **{f"r{c}{c}": f"Like r{c}, but for traps. {_KERNEL}" for c in "BWXYZ"},
}

_PAIR = "$255 points to two octabytes:"
_CALLS = {
    "Halt": "End the run. $255 is the exit status.",
    "Fputs": "Write the string at $255, up to a zero byte. Gives its length, or -1.",
    "Fgets": f"Read a line, with its newline, and end it with a zero. {_PAIR} the buffer's address "
    "and its size. Gives the length, or -1 at the end of the input.",
    "Fputws": "Like Fputs, for a string of 2-byte characters.",
    "Fgetws": "Like Fgets, for a line of 2-byte characters.",
    "Fread": f"Read bytes. {_PAIR} the buffer's address and how many. "
    "Gives 0, or minus the number that are missing; after an error, one less still.",
    "Fwrite": f"Write bytes. {_PAIR} the buffer's address and how many. "
    "Gives 0, or minus the number that were not written.",
    "Fopen": f"Open a file under this handle. {_PAIR} the address of its name, and TextRead, "
    "TextWrite, BinaryRead, BinaryWrite or BinaryReadWrite. Gives 0, or -1.",
    "Fclose": "Close the file. Gives 0, or -1.",
    "Fseek": "Go to byte $255 of a binary file; -1 is its end. Gives 0, or -1.",
    "Ftell": "Gives the place in a binary file, or -1.",
}

_SYMBOLS = {
    "1H 1B 1F": "A local label, 0H to 9H, may be used again and again. "
    "1B means the nearest 1H backward, and 1F the nearest forward.",
    "StdIn StdOut StdErr": "The handles that are open at the start: input, output and messages.",
    "Data_Segment Pool_Segment Stack_Segment": "Where the data, the program's arguments and the "
    "register stack begin: 1, 2 and 3 times 2^61. Instructions lie below them all.",
    "TextRead TextWrite BinaryRead BinaryWrite BinaryReadWrite": "The modes of Fopen.",
    " ".join(f"{event}_BIT" for event in "DVWIOUZX"): "The bits of rA that note these events.",
    " ".join(f"{event}_Handler" for event in "DVWIOUZX"): "Where these events trip to: #10 to #80.",
    "Inf": "Infinity, as a floating point number.",
    "ROUND_NEAR ROUND_OFF ROUND_UP ROUND_DOWN ROUND_CURRENT": "How FIX, FLOT and the like round: "
    "to the nearest, toward zero, up, down, or as rA says.",
}
_ARGUMENT = "It comes from `--with io`, and its argument goes in $(X+1)."
_ROUTINES = {
    "PrintInt": f"Print a signed number in decimal. {_ARGUMENT}",
    "PrintHex": f"Print # and a number's hexadecimal digits. {_ARGUMENT}",
    "PrintFloat": f"Print a floating point number in decimal. {_ARGUMENT}",
    "PrintChar": f"Print one byte; #a ends a line. {_ARGUMENT}",
    "PrintString": f"Print the bytes at an address, up to a zero. {_ARGUMENT}",
    "ReadInt": "$X = the next number of the input. $(X+1) = 0, or -1 at the end of the input, "
    "or 1 for a word that is no number. It comes from `--with io`.",
    "ReadLine": "Read a line into the $(X+2) bytes at the address $(X+1). $X = its length, "
    "or -1 at the end of the input. It comes from `--with io`.",
}


def _memory() -> Iterator[tuple[str, str]]:
    for unit, size in (("byte", 1), ("wyde", 2), ("tetra", 4), ("octa", 8)):
        letter, place = unit[0].upper(), f"the {unit} at the address $Y + $Z"
        if size > 1:
            place += f" (rounded down to a multiple of {size})"
        if size == 8:
            yield from ((name, f"$X = {place}.") for name in ("LDO", "LDOU"))
            yield from ((name, f"Store $X in {place}.") for name in ("STO", "STOU"))
            continue
        yield f"LD{letter}", f"$X = {place}, as a signed number."
        yield f"LD{letter}U", f"$X = {place}, as an unsigned number."
        yield f"ST{letter}", f"Store the signed number $X in {place}. {_OVERFLOW}"
        yield f"ST{letter}U", f"Store the low {8 * size} bits of $X in {place}."
    yield "STCO", "Store X, a number from 0 to 255, in the octa at the address $Y + $Z."
    yield "LDHT", "The high half of $X = the tetra at $Y + $Z, and the low half = 0."
    yield "STHT", "Store the high half of $X in the tetra at $Y + $Z."
    yield "LDSF", "$X = the 32-bit float at $Y + $Z, widened to 64 bits."
    yield "STSF", "Store the floating point number $X at $Y + $Z, rounded to 32 bits."
    yield "LDUNC", "Like LDOU, with a hint that the octa is not worth caching."
    yield "STUNC", "Like STOU, with a hint that the octa is not worth caching."
    swap = "If the octa at $Y + $Z equals rP, store $X there and set $X = 1."
    yield "CSWAP", f"{swap} If not, set rP = that octa and $X = 0."


def _constants() -> Iterator[tuple[str, str]]:
    for part, shift in (("L", 0), ("ML", 16), ("MH", 32), ("H", 48)):
        wyde = f"the 16-bit number YZ, shifted left by {shift} bits" if shift else "the number YZ"
        yield f"SET{part}", f"$X = {wyde}."
        yield f"INC{part}", f"$X = $X + {wyde}. {_WRAPS}"
        yield f"OR{part}", f"Turn on, in $X, the bits of {wyde}."
        yield f"ANDN{part}", f"Turn off, in $X, the bits of {wyde}."
    yield "GETA", "$X = the address of the label, which must be nearby and a multiple of 4."


def _conditional(templates: dict[str, str]) -> Iterator[tuple[str, str]]:
    words = ("negative", "zero", "positive", "odd", "not negative", "not zero", "not positive")
    for prefix, template in templates.items():
        for condition, word in zip(CONDITIONS, (*words, "even"), strict=True):
            yield prefix + condition, template.format(word)


_BRANCHES = {
    "B": "Jump to the label if $X is {}. Use it where that is rare.",
    "PB": "Jump to the label if $X is {}. Use it where that is probable, as in a loop.",
}
_SETS = {
    "CS": "If $Y is {}, $X = $Z. If not, $X stays as it is.",
    "ZS": "If $Y is {}, $X = $Z. If not, $X = 0.",
}
_OPERANDS = {
    Form.ARITHMETIC: ("$X,$Y,$Z", "$X,$Y,Z"),
    Form.ROUNDED: ("$X,$Z",),
    Form.CONVERT: ("$X,$Z", "$X,Z"),
    Form.NEGATE: ("$X,Y,$Z", "$X,Y,Z"),
    Form.MEMORY: ("$X,$Y,$Z", "$X,$Y,Z", "$X,Label"),
    Form.MEMORY_BYTE: ("X,$Y,$Z", "X,$Y,Z", "X,Label"),
    Form.RELATIVE: ("$X,Label",),
    Form.JUMP: ("Label",),
    Form.GET: ("$X,Z",),
    Form.PUT: ("X,$Z", "X,Z"),
    Form.UNSAVE: ("$Z",),
}
"""The ways to write the operands, where the form's own spelling is not MMIXAL."""


def _cost(opcode: Opcode) -> str:
    oops = "1 oop" if opcode.oops == 1 else f"{opcode.oops} oops"
    if opcode.is_branch:
        return f"{oops}, or 3 if it {'does not jump' if opcode.is_probable else 'jumps'}"
    if opcode.mems:
        return f"{opcode.mems} mem{'' if opcode.mems == 1 else 's'} and {oops}"
    return oops


def _entries() -> Iterator[Entry]:
    instructions = {
        "Arithmetic": _ARITHMETIC.items(),
        "Loads and stores": _memory(),
        "Constants and addresses": _constants(),
        "Branches": _conditional(_BRANCHES),
        "Jumps and calls": _CONTROL.items(),
        "Conditional sets": _conditional(_SETS),
        "Bits and bytes": _BITS.items(),
        "Floating point": _FLOATING.items(),
        "System": _SYSTEM.items(),
    }
    for name, usage, meaning in (
        ("SET", "SET $X,$Y   SET $X,YZ", "$X = another register, or a number from 0 to 65,535."),
        ("LDA", "LDA $X,Label", "$X = the address of the label, which a GREG must reach."),
    ):
        yield Entry(name, usage, meaning, _cost(BY_NAME["ADDU"]), "Constants and addresses")
    for topic, meanings in instructions.items():
        for name, meaning in meanings:
            opcode = BY_NAME[name]
            ways = _OPERANDS.get(opcode.form, (opcode.form.value,))
            usage = "   ".join(f"{name} {operands}" for operands in ways)
            yield Entry(name, usage, meaning, _cost(opcode), topic)
    for usage, meaning in _ASSEMBLER.items():
        yield Entry(usage.removeprefix("name ").split()[0], usage, meaning, "", "Assembler")
    for name, meaning in _CALLS.items():
        usage = f"TRAP 0,{name},{0 if name == 'Halt' else 'handle'}"
        yield Entry(name, usage, meaning, _cost(BY_NAME["TRAP"]), "Input and output")
    for name, meaning in _ROUTINES.items():
        yield Entry(name, f"PUSHJ $X,{name}", meaning, "", "The io library")
    for names, meaning in _SYMBOLS.items():
        yield from (Entry(name, names, meaning, "", "Symbols") for name in names.split())
    for name, meaning in _REGISTERS.items():
        yield Entry(name, name, meaning, "", "Special registers")


ENTRIES = {entry.name: entry for entry in _entries()}
"""By the name that MMIXAL uses."""

_BY_SPELLING = {
    **{opcode.name.lower(): ENTRIES[opcode.operation] for opcode in OPCODES},
    **{name.lower(): entry for name, entry in ENTRIES.items()},
}


def describe(name: str) -> Entry | None:
    """The entry for a name, in either case. A trace's ADDI or BZB gives that of ADD or BZ."""
    return _BY_SPELLING.get(name.lower())
