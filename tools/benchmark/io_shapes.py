"""Programs for the benchmark whose time goes into TRAPs. Each prints a digest of the results."""

from __future__ import annotations

from tools.benchmark.programs import Shape, looping

_BUFFER = "Data_Segment+#1000"
_EDGE = "Data_Segment+#100000"  # of the first window


def _call(function: str, handle: int | str, argument: str = "") -> str:
    """The argument is the number of one of the pairs of `_shape`, or an instruction."""
    load = f"ADDU $255,data,{16 * int(argument)}" if argument.isdigit() else argument
    return f"{f' {load}' if load else ''}\n TRAP 0,{function},{handle}\n 2ADDU $0,$0,$255\n"


def _shape(body: str, *pairs: str, first: str = "", reads: int = 0) -> Shape:
    """The lines `first` are done once. The names Input, Copy and Null stand for files."""
    data = " LOC Data_Segment\n" + "".join(f" OCTA {pair}\n" for pair in pairs)
    data += 'Input BYTE "input",0\nCopy BYTE "copy",0\nNull BYTE "/dev/null",0\n'
    data += 'Line BYTE "A line of output",#a,0\n LOC @+1&-2\nWydes WYDE "A line of wydes",#a,0\n'
    data += 'Name BYTE "xx",0\n'
    start = f" LOC #20\n TRAP 0,Halt,1\n RESUME\n LOC #f0\n JMP 1F\n LOC #1000\n1H SWYM\n{first}"
    return Shape(looping(body, f"{data}{start} JMP Main\n"), reads=reads)


def _repeated(times: int, body: str) -> str:
    return f" SET $9,{times}\n9H SWYM\n{body} SUB $9,$9,1\n PBP $9,9B\n"


def _random_seek(handle: int, bits: int) -> str:
    """To one of 2^bits records of 64 bytes. The offset stays in $2."""
    pick = " 16ADDU $1,$1,$1\n INCML $1,#9e37\n INCL $1,#79b9\n SLU $2,$1,32\n"
    return f"{pick} SRU $2,$2,{64 - bits}\n SLU $2,$2,6\n{_call('Fseek', handle, 'SET $255,$2')}"


def _records(bits: int, body: str, mode: str = "BinaryReadWrite", then: str = "") -> Shape:
    pairs = f"Copy,{mode}", f"{_BUFFER},64", f"{_BUFFER},4096", "Copy,BinaryRead"
    first = _call("Fopen", 3, "0") + _repeated(1 << bits - 6, _call("Fwrite", 3, "2")) + then
    return _shape(_random_seek(3, bits) + body, *pairs, first=first)


def _copies(size: int, address: str = _BUFFER) -> Shape:
    body = (
        _call("Fread", 3, "2") + _call("Fwrite", 4, "2") + _REWIND + _call("Fseek", 4, "SET $255,0")
    )
    pairs = "Input,BinaryRead", "Copy,BinaryWrite", f"{address},{size}", "Input,BinaryWrite"
    fill = _call("Fopen", 3, "3") + _call("Fwrite", 3, "2")
    return _shape(body, *pairs, first=fill + _call("Fopen", 3, "0") + _call("Fopen", 4, "1"))


def _streams(size: int) -> Shape:
    body = _call("Fread", 3, "2") + _call("Fwrite", 4, "2")
    pairs = "Input,BinaryRead", "Copy,BinaryWrite", f"{_BUFFER},{size}"
    return _shape(body, *pairs, first=_OPEN + _call("Fopen", 4, "1"), reads=size)


_OPEN, _CLOSE, _REWIND = _call("Fopen", 3, "0"), _call("Fclose", 3), _call("Fseek", 3, "SET $255,0")
_READ, _WRITE = _call("Fread", 3, "1"), _call("Fwrite", 3, "1")
_UPDATE = _READ + _call("Fseek", 3, "SET $255,$2") + _WRITE
_PAIR = f"{_BUFFER},8"
_IN_TURN = _call("Fputs", "StdOut", "LDA $255,Line") + _call("Fputs", "StdErr", "LDA $255,Line")
_REFUSED = "".join(
    _call(function, handle, "1")
    for function, handle in (("Fread", 9), ("Fwrite", 0), ("Fgets", 1), ("Fseek", 1), ("Fclose", 9))
)
_OVERFLOW = " SETL $1,#4000\n PUT rA,$1\n SETH $1,#7000\n ADD $1,$1,$1\n"

SHAPES = {
    "`Ftell` alone": _shape(" TRAP 0,Ftell,3\n", "Input,BinaryRead", first=_OPEN),
    "`Fseek` alone": _shape(" SET $255,n\n TRAP 0,Fseek,3\n", "Input,BinaryRead", first=_OPEN),
    "`Fwrite` and `Ftell`": _shape(
        _WRITE + _call("Ftell", 3), "Copy,BinaryWrite", _PAIR, first=_OPEN
    ),
    "updates random records, 64 KB": _records(10, _UPDATE),
    "updates random records, 16 MB": _records(18, _UPDATE),
    "writes random records, 16 MB": _records(18, _WRITE, "BinaryWrite"),
    "reads random records, 16 MB": _records(18, _READ, "BinaryWrite", _call("Fopen", 3, "3")),
    "appends records and updates a header": _shape(
        _call("Fseek", 3, "NEG $255,1") + _WRITE + _REWIND + _WRITE,
        *("Copy,BinaryReadWrite", f"{_BUFFER},32"),
        first=_OPEN,
    ),
    "calls that fail": _shape(_REFUSED, "0,0", _PAIR),
    "reads at the end of a file": _shape(
        _call("Fgets", 3, "1") + _READ, "Input,TextRead", _PAIR, first=_OPEN
    ),
    "the default trip handler's warning": _shape(_OVERFLOW),
    "standard output and error in turn": _shape(_IN_TURN),
    "writes to `/dev/null` and standard output": _shape(
        _IN_TURN.replace("StdErr", "3"), "Null,TextWrite", first=_OPEN
    ),
    "writes wydes": _shape(_call("Fputws", "StdOut", "LDA $255,Wydes")),
    "reads wydes": _shape(
        _call("Fgetws", 3, "1"), "Input,TextRead", f"{_BUFFER},21", first=_OPEN, reads=40
    ),
    "copies lines of 4,000 bytes": _shape(
        _REWIND + _call("Fgets", 3, "1") + _call("Fputs", "StdOut", "LDO $255,data,16"),
        *("Copy,BinaryReadWrite", f"{_BUFFER},4001", "Line,16"),
        first=_OPEN + _repeated(250, _call("Fwrite", 3, "2")),
    ),
    "a buffer across the edge of a window": _copies(64, f"{_EDGE}-32"),
    "writes untouched memory": _shape(_call("Fwrite", "StdOut", "0"), f"{_EDGE}+#10000000,64"),
    "copies 40 KB at a time": _streams(40_000),
    "copies 4 MB at a time": _streams(4 << 20),
    "writes 200 files in turn": _shape(
        "".join(_call("Fwrite", 3 + k, "1") for k in range(200)),
        *("Name,TextWrite", f"{_BUFFER},40"),
        first=" LDA $3,Name\n"
        + "".join(
            f" SET $4,{0x6161 + k // 20 * 256 + k % 20}\n STWU $4,$3,0\n"
            + _call("Fopen", 3 + k, "0")
            for k in range(200)
        ),
    ),
    "updates random records, as input says": _records(
        18, _call("Fread", "StdIn", "1") + _UPDATE + _call("Fputs", "StdOut", "LDA $255,Line")
    )._replace(reads=64),
    "reads a file backwards": _shape(
        " SLU $2,n,6\n" + _call("Fseek", 3, "SET $255,$2") + _READ,
        *("Input,BinaryRead", f"{_BUFFER},64"),
        first=_OPEN,
        reads=64,
    ),
    "writes a file and reads it in turn": _shape(
        _WRITE + _call("Fread", 4, "1"),
        *("Copy,BinaryWrite", _PAIR, "Copy,BinaryRead"),
        first=_OPEN + _call("Fopen", 4, "2"),
    ),
    "opens and closes a file": _shape(_OPEN + _CLOSE, "Input,TextRead"),
    "opens a file that is not there": _shape(_OPEN, "Line,TextRead"),
    "opens, reads and closes a file": _shape(_OPEN + _READ + _CLOSE, "Input,TextRead", _PAIR),
    "opens, writes and closes a file": _shape(_OPEN + _WRITE + _CLOSE, "Copy,TextWrite", _PAIR),
}
