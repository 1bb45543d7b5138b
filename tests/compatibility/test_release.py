"""What was released keeps working. tests/analysis/experiments pins the saved trials."""

from pathlib import Path

from tests.compatibility.surface import surface


def test_every_released_name_argument_flag_and_key_is_still_there():
    released = Path(__file__).with_name("release-1.txt").read_text("utf-8").splitlines()
    assert sorted(set(released) - set(surface())) == []
