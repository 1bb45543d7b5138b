"""How each opcode reads in a trace, in MMIXware's notation, derived family by family.

A template is for `str.format`, and its fields are those of `trace.TraceLine`. Octabytes have the
styles `d` (signed), `h` (hexadecimal), `f` (floating) and `p` (padded to 16 digits). A Z that is an
immediate byte is always decimal, and is left out of an address when it is zero.
"""

from __future__ import annotations

from mmix.isa import CONDITIONS, OPCODES, Form, Opcode
from mmix.machine.decoding import WYDE_PARTS

_TESTS = dict(
    zip(CONDITIONS, ("<0", "==0", ">0", " odd", ">=0", "!=0", "<=0", " even"), strict=True)
)

# The operator, then the styles of y, z and x.
_INFIX = {
    "MUL": "* ddd", "MULU": "* hhh", "DIV": "/ ddd", "ADD": "+ ddd", "ADDU": "+ hhh",
    "SUB": "- ddd", "SUBU": "- hhh", "NEG": "- ddd", "NEGU": "- dhh",
    "2ADDU": "<<1+ hhh", "4ADDU": "<<2+ hhh", "8ADDU": "<<3+ hhh", "16ADDU": "<<4+ hhh",
    "CMP": "cmp ddd", "CMPU": "cmp hhd", "FCMP": "cmp ffd",
    "SL": "<< dhd", "SLU": "<< hhh", "SR": ">> dhd", "SRU": ">> hhh",
    "OR": "| hhh", "ORN": "|~ hhh", "NOR": "~| hhh", "XOR": "^ hhh",
    "AND": "& hhh", "ANDN": "\\ hhh", "NAND": "~& hhh", "NXOR": "~^ hhh",
    **{name: f"{name.lower()} hhh" for name in ("BDIF", "WDIF", "TDIF", "ODIF", "MOR", "MXOR")},
}  # fmt: skip
_ROUNDED_INFIX = {"FADD": "+", "FSUB": "-", "FMUL": "*", "FDIV": "/", "FREM": "rem"}
# The function, then the styles of z and x.
_ROUNDED_PREFIX = {
    "FIX": "fix fd", "FIXU": "fix fh", "FLOT": "flot df", "FLOTU": "flot hf",
    "SFLOT": "sflot df", "SFLOTU": "sflot hf", "FSQRT": "sqrt ff", "FINT": "int ff",
}  # fmt: skip

_ADDRESS = "{y:h}+{z:h}"
_OCTA_AFTER = ", M8[{w:h}]={octa:h}"
_PUSH = "{hole}rO={rO:h}, rL={rL:d}, rJ={rJ:h}, -> "

COPY = "{lhs} = {y:d} = {x:h}"
"""For SET and LDA, which are ORI and ADDUI with zero."""


def _arithmetic() -> dict[str, str]:
    table = {}
    for name, entry in _INFIX.items():
        operator, styles = entry.split()
        y, z, x = styles[0], styles[1], styles[2]
        table[name] = f"{{y:{y}}} {operator} {{z:{z}}} = {{x:{x}}}"
    for name, operator in _ROUNDED_INFIX.items():
        table[name] = "{y:f} {left}" + operator + "{right} {z:f} = {x:f}"
    for name, entry in _ROUNDED_PREFIX.items():
        function, styles = entry.split()
        table[name] = f"{{left}}{function}{{right}} {{z:{styles[0]}}} = {{x:{styles[1]}}}"
    for part in WYDE_PARTS:
        table |= {"SET" + part: "{z:h}", "INC" + part: table["ADDU"]}
        table |= {"OR" + part: table["OR"], "ANDN" + part: table["ANDN"]}
    for condition, test in _TESTS.items():
        table["CS" + condition] = "{y:d}" + test + "? {z:d}: {b:d} = {x:d}"
        table["ZS" + condition] = "{y:d}" + test + "? {z:d}: 0 = {x:d}"
    return table | {
        "MULU": table["MULU"] + ", rH={rH:h}",
        "DIV": table["DIV"] + ", rR={rR:d}",
        "DIVU": "{rD:h}{y:p} / {z:h} = {x:h}, rR={rR:h}",
        "FUN": "[{y:f}(||){z:f}] = {x:d}",
        "FEQL": "[{y:f}(==){z:f}] = {x:d}",
        "FCMPE": "{y:f} cmp {z:f} ({rE:f})) = {x:d}",
        "FUNE": "[{y:f}(||){z:f} ({rE:f})] = {x:d}",
        "FEQLE": "[{y:f}(==){z:f} ({rE:f})] = {x:d}",
        "MUX": "{rM:h}? {y:h}: {z:h} = {x:h}",
        "SADD": "nu({y:h}\\{z:h}) = {x:d}",
        "GETA": "{target:h}",
        "GET": "{special} = {x:h}",
        "GO": "{x:h}, -> " + _ADDRESS,
        "SAVE": "{x:h}",
    }


def _memory() -> dict[str, str]:
    table = {}
    for op in OPCODES:
        cell, style = f"M{op.size}[{_ADDRESS}]", "d" if op.is_signed else "h"
        if op.is_load:
            table[op.operation] = f"{{lhs}} = {cell} = {{x:{style}}}"
        elif op.is_store:
            table[op.operation] = f"{cell} = {{b:{style}}}{_OCTA_AFTER if op.size < 8 else ''}"
    tetra = f"M4[{_ADDRESS}]"
    hints = ("PRELD", "PREGO", "PREST", "SYNCD", "SYNCID")
    return table | {
        "STCO": f"M8[{_ADDRESS}] = {{X}}",
        "LDSF": f"{{lhs}} = ({tetra}) = {{x:f}}",
        "STSF": f"{{left}}{tetra}{{right}} = {{b:f}}{_OCTA_AFTER}",
        "LDHT": f"{{lhs}} = {tetra}<<32 = {{x:h}}",
        "STHT": f"{tetra} = {{b:h}}>>32{_OCTA_AFTER}",
        "CSWAP": f"{{lhs}} = [M8[{_ADDRESS}]=={{old_rP:d}}] = {{x:d}}, {{swap}}",
        **dict.fromkeys(hints, f"[{_ADDRESS} .. {{last:h}}]"),
    }


def _control() -> dict[str, str]:
    branches = {p + c: "{b:d}" + t + "? {verdict}" for c, t in _TESTS.items() for p in ("B", "PB")}
    return branches | {
        "JMP": "-> {target:h}",
        "PUSHJ": _PUSH + "{target:h}",
        "PUSHGO": _PUSH + _ADDRESS,
        "POP": "{plug}rL={rL:d}, rO={rO:h}, -> {rJ:h}{plus}",
        "PUT": "{put}",
        "RESUME": "{{{rX:h}}} -> {rW:h}",
        "UNSAVE": "{top:h}: rG={rG:d}, ..., rL={rL:d}",
        "TRAP": "{call}",
        "TRIP": "rW={rW:h}, rX={rX:h}, rY={rY:h}, rZ={rZ:h}, rB={rB:h}, g[255]={rJ:h}",
        **dict.fromkeys(("SYNC", "SWYM", "LDVTS"), ""),
    }


def _template(opcode: Opcode, table: dict[str, str]) -> str:
    template = table[opcode.operation]
    if not opcode.immediate:
        return template
    if opcode.form in (Form.MEMORY, Form.MEMORY_BYTE):
        return template.replace("+{z:h}", "{plus}")
    if opcode.operation == "SADD":
        return template.replace("\\{z:h}", "{without}")
    return template.replace("{z:h}", "{z:d}")


def _templates() -> tuple[str, ...]:
    table = {name: "{lhs} = " + text for name, text in _arithmetic().items()}
    table |= _memory() | _control()
    return tuple(_template(opcode, table) for opcode in OPCODES)


TEMPLATES = _templates()
