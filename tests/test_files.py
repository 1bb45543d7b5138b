"""Reading and writing users' files, and showing their text."""

import pytest

from mmix.errors import Diagnostic, InputError
from mmix.files import atomic_output, clean_lines, decode, read_bytes, write_atomically

TEXT = "Main SET $1,2 % é\n TRAP 0,Halt,0\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_text_reads_the_same_however_it_was_saved(encoding, newline):
    assert decode(clean_lines(TEXT.replace("\n", newline).encode(encoding), "x")) == TEXT


def test_damaged_utf16_is_refused_with_its_line():
    with pytest.raises(InputError, match=r"x:3: error: .*UTF-16"):
        clean_lines(TEXT.encode("utf-16") + b"a", "x")


def test_a_file_past_the_limit_is_refused(tmp_path):
    (tmp_path / "f").write_bytes(bytes(11))
    assert read_bytes(tmp_path / "f", 11, "a file") == bytes(11)
    with pytest.raises(InputError, match="at most 10 bytes"):
        read_bytes(tmp_path / "f", 10, "a file")


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "f"
    write_atomically(path, "old")
    with pytest.raises(KeyboardInterrupt), atomic_output(path) as file:
        file.write(b"new")
        raise KeyboardInterrupt
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("f", "old")]


def test_writing_into_a_missing_folder_is_an_input_error(tmp_path):
    with pytest.raises(InputError, match="cannot write the file"):
        write_atomically(tmp_path / "no" / "f", "x")


def test_carets_stand_under_the_culprit_past_tabs_and_control_characters():
    error = Diagnostic("bad", "a.mms", 8, 5, 3, "\x1b\tx abc", "mend it")
    head, line, carets, hint = str(error).split("\n")
    assert (head, hint) == ("a.mms:8:5: error: bad", "hint: mend it")
    assert "\x1b" not in line
    assert (carets.index("^"), carets.count("^")) == (line.index("abc"), 3)
