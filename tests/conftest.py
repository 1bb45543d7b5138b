"""Fixtures that every test may use."""

import gc
import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).parent.parent
os.environ["MMIX_CACHE"] = str(ROOT / ".pytest_cache" / "native")  # not the user's own

gc.set_threshold(50_000)  # collect seldom, as the commands do

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def mmixware():
    """The folder that holds MMIXware's own mmix, mmixal and mmotype."""
    folder = os.environ.get("MMIXWARE")
    if not folder or not (Path(folder) / "mmix").is_file():
        pytest.skip("MMIXWARE does not name a folder with a built MMIXware")
    return Path(folder)


@pytest.fixture(scope="session")
def sgb():
    """The folder of Stanford GraphBase material: data/, graphs/ and expected/."""
    folder = ROOT.parent / "shared" / "sgb"
    if not folder.is_dir():
        pytest.skip("the Stanford GraphBase material is not in ../shared/sgb")
    return folder


@pytest.fixture
def cli(tmp_path):
    """Run a command as a user does, in `tmp_path`: cli("mmix", "count", "T", "pi")."""

    def run(program, *args, input="", env=None, text=True, timeout=300):
        entry = "main" if program == "mmix" else program
        return subprocess.run(
            [sys.executable, "-c", f"from mmix.cli import {entry}; {entry}()", *map(str, args)],
            input=input.encode() if isinstance(input, str) and not text else input,
            capture_output=True,
            cwd=tmp_path,
            env={**os.environ, "PYTHONPATH": str(ROOT), "PYTHONUTF8": "1", **(env or {})},
            encoding="utf-8" if text else None,
            timeout=timeout,
        )

    return run
