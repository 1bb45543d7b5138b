"""Programs of a student's."""

import pytest

from mmix.library import builtin_programs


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
