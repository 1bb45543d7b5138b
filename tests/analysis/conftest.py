"""Fixtures for the tests of graph programs."""

import functools
from pathlib import Path

import pytest

from mmix.analysis.preparation import load
from mmix.analysis.runner import Runner
from mmix.library import builtin_programs


@pytest.fixture(scope="session")
def runner():
    """runner("T") is a reusable machine with that built-in program."""
    return functools.cache(lambda name: Runner(load(name)))


@pytest.fixture
def altered(tmp_path):
    """altered("T", old, new, ...) is the path of a copy of T with each `old` made `new`."""

    def alter(name, *changes):
        source = builtin_programs()[name].read_text()
        for old, new in zip(changes[::2], changes[1::2], strict=True):
            assert source.count(old) == 1, old
            source = source.replace(old, new)
        path = tmp_path / "mine.mms"
        path.write_text(source)
        return path

    return alter


@pytest.fixture
def degrees(tmp_path):
    """degrees(old, new, ...) is the path of a small program of a user's, with changes."""

    def write(*changes):
        source = DEGREES
        for old, new in zip(changes[::2], changes[1::2], strict=True):
            assert old in source, old
            source = source.replace(old, new)
        path = tmp_path / "degrees.mms"
        path.write_text(source)
        return path

    return write


DEGREES = """\
% In-degrees.
%! vertex ARCS IN
%! arc TIP NEXT
%! bound 4m+2n
ARCS     IS    0
IN       IS    8
VSIZE    IS    16
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16
Vertices GREG  0
Sent     GREG  0
v        IS    $0
a        IS    $1
u        IS    $2
x        IS    $3
         LOC   #100
Main     SET   v,Sent
I1       CMPU  x,v,Vertices  I1. Clear.
         BZ    x,I2
         SUBU  v,v,VSIZE
         STCO  0,v,IN
         JMP   I1
I2       CMPU  x,v,Sent      I2. Next vertex.
         BZ    x,Done
         LDOU  a,v,ARCS
         ADDU  v,v,VSIZE
I3       BZ    a,I2          I3. Next arc.
         LDOU  u,a,TIP
         LDOU  x,u,IN
         ADDU  x,x,1
         STOU  x,u,IN
         LDOU  a,a,NEXT
         JMP   I3
Done     TRAP  0,Halt,0
"""


@pytest.fixture
def case(tmp_path):
    """case("flood", old, new, ...) is the path of that program of mmixal/, with changes."""

    def write(name, *changes):
        source = (Path(__file__).parent / "mmixal" / f"{name}.mms").read_text()
        for old, new in zip(changes[::2], changes[1::2], strict=True):
            assert old in source, old
            source = source.replace(old, new)
        (path := tmp_path / f"{name}.mms").write_text(source)
        return path

    return write
