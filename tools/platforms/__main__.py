"""`python -m tools.platforms PLATFORM`, which docs/reference/platforms.md describes."""

from __future__ import annotations

import os
import subprocess
import sys
from pathlib import Path

import click

from tools.platforms import environments
from tools.platforms.environments import ROOT

_PLATFORMS = {
    "arm64": environments.arm64,
    "windows": environments.windows,
    "lowest": environments.lowest,
}
_FILES = "test_files.py mmo/test_objects.py graphbase/test_detection.py running/test_system.py"
_TESTS = {
    # Emulation is about twenty times as slow, and on ARM it is the machine code that differs.
    "arm64": f"machine simulator native {_FILES} running/test_recorded.py cli",
    "windows": "machine simulator native test_files.py mmo assembler graphbase running cli",
    "lowest": "",
}


@click.command(context_settings={"ignore_unknown_options": True})
@click.option(
    "--folder",
    type=click.Path(file_okay=False, resolve_path=True, path_type=Path),
    default=Path.home() / ".cache" / "mmix-platforms",
    help="Where the platforms are built and kept.  [default: ~/.cache/mmix-platforms]",
)
@click.option(
    "--cases",
    type=click.IntRange(0),
    default=2,
    show_default=True,
    help="Run so many cases of each parametrised test; 0 for all.",
)
@click.argument("platform", type=click.Choice(list(_PLATFORMS)))
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED)
def main(folder: Path, cases: int, platform: str, arguments: tuple[str, ...]) -> None:
    """Run tests on another PLATFORM. Any ARGUMENTS go to pytest, in place of the usual tests."""
    home = folder / platform
    home.mkdir(parents=True, exist_ok=True)
    try:
        python = _PLATFORMS[platform](home)
    except subprocess.CalledProcessError as error:
        raise click.ClickException(f"cannot build the platform: {error}") from None
    usual = [f"tests/{name}" for name in _TESTS[platform].split()] or ["tests"]
    unset = ("MMIXWARE", "PYTHONPATH", "PYTHONDONTWRITEBYTECODE")
    variables = {name: value for name, value in os.environ.items() if name not in unset}
    options = ["-q", "-p", "no:cacheprovider", "-p", "tools.platforms.sampling", f"--cases={cases}"]
    # Wine's Python cannot use standard streams that are files or terminals of the host.
    with subprocess.Popen(
        [*python.command, "-m", "pytest", *options, *(arguments or usual)],
        cwd=ROOT,
        env={**variables, **python.variables, "MMIX_CACHE": str(home / "cache")},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    ) as tests:
        assert tests.stdout
        while output := os.read(tests.stdout.fileno(), 4096):
            sys.stdout.buffer.write(output)
            sys.stdout.flush()
    sys.exit(tests.returncode)


if __name__ == "__main__":
    main()
