"""Programs whose floating point arithmetic the host cannot simply do for them."""

from __future__ import annotations

from tools.benchmark.programs import Shape, looping

_CONSTANTS = """\
y     GREG #3ff199999999999a
z     GREG #400a666666666666
tiny  GREG #0000000123456789
huge  GREG #7001234567890abc
"""


def _repeating(start: str, body: str) -> Shape:
    return Shape(looping(start + body * 4 + " XOR $0,$0,$3\n", _CONSTANTS))


SHAPES = {
    "subnormal products, quotients and roots": _repeating(
        "", " FMUL $1,tiny,z\n FDIV $2,$1,y\n FSQRT $3,$2\n"
    ),
    "floating point that is always exact": _repeating(
        " FLOT $1,n\n FLOT $2,3\n", " FMUL $3,$1,$2\n FADD $3,$3,$2\n FDIV $3,$3,$2\n"
    ),
    "floating point, rounded down": _repeating(
        " SETML $1,3\n PUT rA,$1\n FLOT $3,n\n", " FMUL $1,$3,y\n FADD $2,$1,z\n FDIV $3,$2,z\n"
    ),
    "`FREM` of near and distant numbers": _repeating(
        " FLOT $1,n\n", " FREM $2,huge,y\n FREM $3,$1,z\n FREM $3,$3,y\n"
    ),
    "`FCMPE` and `FEQLE`": _repeating(
        " SETH $1,#3e10\n PUT rE,$1\n FLOT $1,n\n", " FCMPE $2,$1,y\n FEQLE $3,$1,z\n"
    ),
    "`STSF` of zero and of tiny numbers": _repeating(
        " SETH $1,#3791\n", " STSF $1,data,0\n STSF $2,data,4\n LDSF $3,data,0\n"
    ),
}
