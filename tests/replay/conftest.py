"""Programs of a student's."""

import pytest

from mmix import assemble
from mmix.demonstration.ordinary import plain_session
from mmix.library import builtin_programs
from mmix.replay.recording import Recorder


@pytest.fixture
def narrate():
    """narrate(source) runs an ordinary program, and gives its narrator."""

    def run(source):
        session = plain_session(assemble(source), ["p"], "", True)
        return session.narrator(Recorder(session.start()).run(1000))

    return run


@pytest.fixture
def program(tmp_path):
    """program(text) is a file with that source; program("T", old, new) has T with a change."""

    def write(source, *change):
        if change:
            source = builtin_programs()[source].read_text("utf-8")
            assert change[0] in source
            source = source.replace(*change)
        path = tmp_path / "mine.mms"
        path.write_text(source, "utf-8")
        return path

    return write
