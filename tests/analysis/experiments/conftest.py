"""Fixtures for the tests of `mmix experiment`."""

import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from mmix.cli.experiment import command


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    """The folder in which unfinished experiments are kept."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.delenv("MMIX_CACHE")
    if sys.platform != "linux":  # other systems' usual folders need not heed XDG_CACHE_HOME
        monkeypatch.setenv("MMIX_CACHE", str(tmp_path / "cache" / "mmix"))
    return tmp_path / "cache" / "mmix"


@pytest.fixture(autouse=True)
def one_font_list(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("MPLCONFIGDIR", str(tmp_path_factory.getbasetemp() / "matplotlib"))


@pytest.fixture
def indegree(tmp_path):
    """indegree(old, new) is the path of a user's program, with that change if one is given."""

    def write(old="", new="", name="indegree.mms"):
        source = (Path(__file__).parent / "indegree.mms").read_text()
        assert old in source
        (tmp_path / name).write_text(source.replace(old, new, 1))
        return tmp_path / name

    return write


@pytest.fixture
def run():
    """The command in this process, with one worker. An MmixError comes through."""

    def invoke(*args, workers=1):
        words = [*map(str, args), *(["--workers", str(workers)] if workers else [])]
        return CliRunner().invoke(command, words, catch_exceptions=False)

    return invoke
