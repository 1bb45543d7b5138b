"""Where mmix keeps what it can make again: compiled code, and unfinished experiments."""

from __future__ import annotations

from pathlib import Path


def cache_folder() -> Path:
    """The folder that is usual on this platform. It may not exist yet."""
    from platformdirs import user_cache_path

    folder = user_cache_path("mmix", appauthor=False, opinion=False)
    # The XDG specification says to ignore a relative XDG_CACHE_HOME, which platformdirs may obey.
    return folder if folder.is_absolute() else Path.home() / ".cache" / "mmix"
