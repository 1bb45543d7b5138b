"""The file that keeps the compiled interpreter. Trouble with it costs time and nothing else."""

import os
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from mmix.native import library, object_cache
from tests.native.test_engine import loop_source

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX permissions")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("MMIX_CACHE", str(tmp_path / "cache"))
    return object_cache.folder()


@pytest.fixture
def loop(cli, tmp_path, folder):
    """Runs a loop of so many rounds, and gives the modules that were imported."""

    def run(rounds):
        (tmp_path / f"{rounds}.mms").write_text(loop_source(rounds))
        result = cli("mmix", "-s", f"{rounds}.mms", env={"PYTHONPROFILEIMPORTTIME": "1"})
        assert result.returncode == 0 and f"{4 * rounds + 3} instructions" in result.stdout
        assert "warning:" not in result.stderr
        return {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}

    return run


@pytest.mark.skipif(sys.platform != "linux", reason="other systems have folders of their own")
@pytest.mark.parametrize(
    ("xdg", "base"),
    [("/elsewhere", "/elsewhere"), ("relative", "/ann/.cache"), ("", "/ann/.cache")],
)
def test_xdg_cache_home_names_the_folder_unless_it_is_relative(monkeypatch, xdg, base):
    monkeypatch.delenv("MMIX_CACHE")
    monkeypatch.setenv("HOME", "/ann")
    monkeypatch.setenv("XDG_CACHE_HOME", xdg)
    assert str(object_cache.folder()) == f"{base}/mmix/interpreters"


def test_a_short_run_does_not_fill_it(loop, folder):
    assert "mmix.native.interpreter" not in loop(5000)
    assert not folder.exists()


def test_two_runs_may_mend_it_at_once_and_the_next_compiles_nothing(loop, folder):
    object_cache.write(library.key(), b"x")
    (path,) = folder.iterdir()
    path.write_bytes(path.read_bytes()[:-1])
    with ThreadPoolExecutor() as pool:
        assert any("mmix.native.interpreter" in names for names in pool.map(loop, (20000, 20001)))
    assert list(folder.iterdir()) == [path]
    assert "mmix.native.code" in (names := loop(20002)) and "mmix.native.interpreter" not in names


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-1], lambda data: data[:40] + b"!" + data[41:]]
)
def test_a_damaged_file_is_not_used(folder, damage):
    object_cache.write("name", b"machine code" * 3)
    assert object_cache.read("name") == b"machine code" * 3
    (folder / "name.bin").write_bytes(damage((folder / "name.bin").read_bytes()))
    assert object_cache.read("name") is None


def test_a_file_for_another_version_is_not_used_under_this_name(folder):
    object_cache.write("old", b"machine code")
    shutil.copy(folder / "old.bin", folder / "new.bin")
    assert object_cache.read("new") is None


def test_the_key_depends_on_the_host_and_on_the_source(tmp_path, monkeypatch):
    monkeypatch.setattr(object_cache, "__file__", str(tmp_path / "native" / "object_cache.py"))
    (source := tmp_path / "native" / "runtime" / "stack.py").parent.mkdir(parents=True)
    keys = set()
    for host, text in (("one", "a"), ("two", "a"), ("one", "b"), ("one", "a")):
        source.write_text(text)
        keys.add(object_cache.key(host))
    assert len(keys) == 3


def test_a_place_that_cannot_be_written_is_passed_over(folder):
    folder.parent.write_text("a file, where a folder should be")
    object_cache.write("name", b"machine code")
    assert object_cache.read("name") is None


@posix
def test_the_folder_is_private_and_is_not_used_otherwise(folder, monkeypatch):
    object_cache.write("name", b"machine code")
    assert folder.stat().st_mode & 0o777 == 0o700
    folder.chmod(0o770)
    assert object_cache.read("name") is None
    folder.chmod(0o700)
    monkeypatch.setattr(os, "geteuid", lambda: folder.stat().st_uid + 1)
    assert object_cache.read("name") is None


def test_only_the_latest_few_files_are_kept(folder):
    for k in range(12):
        object_cache.write(f"{k:02}", b"machine code")
        os.utime(folder / f"{k:02}.bin", (k, k))
    assert sorted(path.stem for path in folder.iterdir()) == [f"{k:02}" for k in range(4, 12)]


@posix
def test_a_file_that_replaces_an_unreadable_one_can_be_read(folder):
    object_cache.write("name", b"old")
    (path,) = folder.iterdir()
    path.chmod(0)
    object_cache.write("name", b"new")
    assert path.stat().st_mode & 0o777 == 0o600 and object_cache.read("name") == b"new"
