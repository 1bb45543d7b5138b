"""`--with`: further source files, and what is said to those who look for an include."""

import subprocess

import pytest

from mmix.assembler import assemble, translate
from mmix.errors import AssemblyError, InputError
from mmix.image import IO_PATH

MAIN = " LOC #100\nMain PUSHJ $255,Helper\n SET $255,$2\n TRAP 0,Halt,0\n"
LIB = "% a library\nHelper SET $0,7\n POP 1,0"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "main.mms").write_text(MAIN)
    (tmp_path / "lib.mms").write_text(LIB)


def errors(source, *with_files):
    with pytest.raises(AssemblyError) as caught:
        assemble(source, "main.mms", with_files=with_files)
    return caught.value.diagnostics


def test_each_instruction_keeps_its_file_and_line():
    image = assemble(MAIN, "main.mms", with_files=["lib.mms", "./lib.mms"])
    assert [image.places[a] for a in (0x108, 0x10C)] == [("main.mms", 4), ("lib.mms", 2)]
    assert image.text(image.places[0x110]) == " POP 1,0"


def test_the_result_is_that_of_the_files_joined_by_a_line_directive(monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")
    joined = translate(f'{MAIN}# 1 "lib.mms"\n{LIB}', "main.mms", listing=True)
    assert translate(MAIN, "main.mms", with_files=["lib.mms"], listing=True) == joined


def test_knuths_assembler_makes_the_same_object_of_the_io_library(mmixware, tmp_path):
    source = " LOC #100\nMain PUSHJ $0,PrintFloat\n"
    (tmp_path / "main.mms").write_text(f'{source}# 1 "<io>"\n{IO_PATH.read_text()}')
    done = subprocess.run([mmixware / "mmixal", "main.mms"], capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    ours = translate(source, "main.mms", with_files=["io"])
    assert ((tmp_path / "main.mmo").read_bytes()[8:], ours.warnings) == (ours.object_file[8:], ())


@pytest.mark.parametrize(
    ("source", "library", "place", "words"),
    [
        (MAIN, "Helper ADDD $0,$0,1", ("lib.mms", 1), "unknown opcode"),
        (MAIN, "Helper SWYM\nMain SWYM", ("lib.mms", 2), "on line 2 of main.mms"),
        (MAIN, " LOC #100\nHelper SWYM", ("lib.mms", 2), "#100 is already taken by line 2 of main"),
        (MAIN, "Helper SWYM\n\0 ", ("lib.mms", 2), "zero byte"),
        (MAIN + " SET $1,ten", LIB + "\nten IS 10", ("main.mms", 5), "line 4 of lib.mms"),
        (MAIN + " LOC Data_Segment", LIB, ("main.mms", 2), "data before the instructions"),
        (MAIN + "PrintInt SWYM", LIB, ("main.mms", 5), "`--with io` defines `PrintInt` too"),
        (MAIN + " LOC #3c010\n OCTA 1", LIB, ("main.mms", 6), "`--with io` takes #3c000"),
    ],
)
def test_an_error_names_the_right_file_and_line(tmp_path, source, library, place, words):
    (tmp_path / "lib.mms").write_text(library)
    (found,) = errors(source, "lib.mms", "io")
    assert (found.file, found.line) == place
    assert words in str(found)


@pytest.mark.parametrize(
    ("source", "library"),
    [
        (MAIN, "Helper SWYM"),
        (MAIN, " LOC #200\nHelper SWYM"),
        (" LOC Data_Segment\n OCTA 1\n" + MAIN + " LOC #3d000\n OCTA 1\n", LIB),
    ],
    ids=["LOC removed", "LOC higher", "data first, and above the library"],
)
def test_the_hints_on_where_files_lie_lead_to_a_program(tmp_path, source, library):
    (tmp_path / "lib.mms").write_text(library)
    assert assemble(source, with_files=["lib.mms", "io"]).warnings == ()


@pytest.mark.parametrize("with_files", [["absent.mms"], ["main.mms"], "lib.mms"])
def test_what_cannot_be_appended_is_refused(with_files):
    with pytest.raises(InputError, match=r"cannot read|to itself|a list of files"):
        assemble(MAIN, "main.mms", with_files=with_files)


@pytest.mark.parametrize(
    "line",
    [
        *("INCLUDE lib.mms", " INCLUDE lib.mms", ' include "lib.mms"', 'INCLUDE "lib.mms"'),
        *('#include "lib.mms"', "#include <lib.mms>", ' .include "lib.mms"', "%include lib.mms"),
    ],
)
def test_an_attempt_at_an_include_is_told_the_option(line):
    attempt, undefined = errors(f"{line}\n{MAIN}")
    assert "MMIXAL has no include" in attempt.message
    assert attempt.hint == "remove this line, and run with `--with lib.mms`"
    assert "`--with lib.mms`" in undefined.hint
    assert assemble(MAIN, with_files=["lib.mms"]).warnings == ()


@pytest.mark.parametrize(
    "line", ["Include IS 5", "Import SWYM", "%include the root", "% include x.mms"]
)
def test_a_label_or_a_comment_is_no_attempt_at_an_include(line):
    assert assemble(f"Main SWYM\n{line}").warnings == ()


@pytest.mark.parametrize(("prefix", "name"), [(":", "PrintInt"), ("A:", ":PrintInt")])
def test_an_undefined_routine_of_the_library_is_told_the_option(prefix, name):
    source = f" LOC #100\nMain SWYM\n PREFIX {prefix}\n PUSHJ $0,PrintInt\n"
    (found,) = errors(source)
    assert "`--with io`" in found.hint
    assert ("`:PrintInt`" in found.hint) == (prefix != ":")
    assert assemble(source.replace("PrintInt", name), with_files=["io"]).warnings == ()


def test_the_commands_take_the_option(cli, tmp_path):
    assert cli("mmixal", "--with", "lib.mms", "-l", "list", "main.mms").returncode == 0
    assert '# 1 "lib.mms"\n' in (tmp_path / "list").read_text()
    traced = cli("mmix", "--with", "lib.mms", "-t1", "-l0", "main")
    assert (traced.returncode, '"lib.mms"\n' in traced.stdout) == (7, True)
    assert "put options before" in cli("mmix", "main.mms", "--with", "lib.mms").stderr
    assert "object file" in cli("mmix", "--with", "lib.mms", "main.mmo").stderr
    assert "would replace" in cli("mmixal", "--with=lib.mms", "-o", "lib.mms", "main.mms").stderr


def test_no_hint_offers_a_name_that_the_io_library_keeps_to_itself():
    with pytest.raises(AssemblyError) as caught:
        assemble(" LOC #100\nMain SET x,1\n", with_files=["io"])
    assert "io:" not in str(caught.value)
