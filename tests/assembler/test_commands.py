"""`mmixal` and `mmotype` as a script sees them."""

import shutil

import pytest

from tools.compare.assembler import RECORDED

EPOCH = {"SOURCE_DATE_EPOCH": "86400", "TZ": "UTC0"}


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_the_options_give_mmixwares_files_and_the_time_is_reproducible(cli, tmp_path):
    shutil.copy(RECORDED / "features.mms", tmp_path / "source.mms")
    made = cli("mmixal", "-x", "-l", "list", "-b72", "-o", "a", "source.mms", env=EPOCH)
    assert (made.returncode, made.stdout) == (0, "")
    assert "other.mms:21:19: warning:" in made.stderr
    assert (tmp_path / "list").read_bytes() == (RECORDED / "features.lst").read_bytes()
    shown = cli("mmotype", "-v", "a", env=EPOCH, text=False).stdout.split(b"\n")
    assert shown[1:3] == [b"  00015180", b"File was created Fri Jan  2 00:00:00 1970"]
    assert shown[3:] == (RECORDED / "features.txt").read_bytes().split(b"\n")[2:]


@pytest.mark.parametrize(("source", "output"), [("a.mms", "a.mmo"), ("a.txt", "a.txt.mmo")])
def test_the_object_file_is_named_after_the_source(cli, tmp_path, source, output):
    (tmp_path / source).write_text("Main SWYM\n")
    assert cli("mmixal", source).stderr == ""
    assert cli("mmotype", "-s", output).stdout.split("\n")[1:] == ["    Main = #00 (1)", ""]


def test_the_status_counts_the_errors_and_an_earlier_object_file_is_kept(cli, tmp_path):
    (tmp_path / "a.mms").write_text("Main add $1,$2,$3\n JMP Nowhere\n")
    (tmp_path / "a.mmo").write_text("earlier")
    result = cli("mmixal", "-l", "list", "a.mms")
    assert (result.returncode, result.stdout, result.stderr.count("error:")) == (2, "", 2)
    assert names(tmp_path) == ["a.mmo", "a.mms"]
    assert (tmp_path / "a.mmo").read_text() == "earlier"


def test_256_errors_do_not_look_like_success(cli, tmp_path):
    (tmp_path / "a.mms").write_text("Main SWYM\n" + " SET $1\n" * 256)
    assert cli("mmixal", "a.mms").returncode == 253


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("-o", "a.mms"), "would replace a file that is being read"),
        (("-l", "./a.mms"), "would replace a file that is being read"),
        (("-l", "a.mmo"), "would replace the object file"),
        (("-l", "nowhere/list"), "cannot write"),
        (("-l", "list", "-o", "nowhere/a.mmo"), "cannot write"),
    ],
)
def test_nothing_is_written_unless_everything_can_be(cli, tmp_path, options, cause):
    (tmp_path / "a.mms").write_text("Main SWYM\n")
    result = cli("mmixal", *options, "a.mms")
    assert result.returncode == 254
    assert cause in result.stderr
    assert (names(tmp_path), (tmp_path / "a.mms").read_text()) == (["a.mms"], "Main SWYM\n")


@pytest.mark.parametrize(
    ("command", "status"),
    [
        (("mmixal",), 255),
        (("mmixal", "missing.mms"), 254),
        (("mmotype", "missing.mmo"), 254),
        (("mmotype", "short.mmo"), 253),
        (("mmotype", "text.mmo"), 251),
    ],
)
def test_failures_have_mmixwares_statuses(cli, tmp_path, command, status):
    (tmp_path / "short.mmo").write_bytes(b"\x98\x09\x01\x01")
    (tmp_path / "text.mmo").write_text("Main SWYM\n")
    result = cli(*command)
    assert result.returncode == status
    assert "error:" in result.stderr.lower()
    assert "Traceback" not in result.stderr


def test_a_huge_file_that_does_not_begin_as_an_object_file_is_not_read_further(cli, tmp_path):
    with (tmp_path / "zeros.mmo").open("wb") as file:
        file.truncate(5 << 30)  # past the limit, which would be another error
    assert cli("mmotype", "zeros.mmo").returncode == 251
    assert "not an MMIX object file" in cli("mmix", "zeros").stderr


@pytest.mark.parametrize(
    ("options", "env"), [(["--error-format=mmixware"], {}), ([], {"MMIX_ERROR_FORMAT": "mmixware"})]
)
def test_an_editor_gets_one_line_for_each_message(cli, tmp_path, options, env):
    (tmp_path / "a.mms").write_text(" LOC #100\nMain SWYM\n ADD $1,$1,300\n STO $1,$2,$3,$4\n")
    warning, error = cli("mmixal", *options, "a.mms", env=env).stderr.splitlines()
    assert warning.startswith('"a.mms", line 3 warning: 300 does not fit')
    assert (
        error == '"a.mms", line 4: STO takes 2 or 3 operands, not 4 (for example, `STO $1,$2,8`)!'
    )
