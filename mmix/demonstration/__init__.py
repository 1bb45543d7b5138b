"""`mmix demo`: one page that replays a run.

All that the page shows is worked out here, from recordings of the real run. Its JavaScript, in
assets/, looks values up by time and puts them on the screen. A `session` answers its questions.
"""

from typing import Any


def __getattr__(name: str) -> Any:
    """`demo` and `Demonstration` are imported when they are used, since they need numpy."""
    if name not in ("demo", "Demonstration"):
        raise AttributeError(name)
    from mmix.demonstration import saved

    return getattr(saved, name)
