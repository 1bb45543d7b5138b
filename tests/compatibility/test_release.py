"""What was released keeps working. tests/analysis/experiments pins the saved trials."""

from pathlib import Path

from tests.compatibility.surface import surface


def test_every_released_name_argument_flag_and_key_is_still_there():
    lists = Path(__file__).parent.glob("release-*.txt")
    released = {line for path in lists for line in path.read_text("utf-8").splitlines()}
    assert sorted(released - set(surface())) == []
