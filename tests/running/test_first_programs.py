"""The programs for beginners, and the note on an option that comes too late."""

import pytest

import mmix
from mmix.library import first_programs

PRINTED = {
    "hello": "Hello, MMIX!\n",
    "loop": "5050\n",
    "subroutine": "908\n",
    "recursion": "3628800\n",
    "reading": "Type some numbers, then 0.\n42\n",
}
ARGC = " LOC #100\nMain SET $255,$0\n TRAP 0,Halt,0\n"


@pytest.mark.parametrize("name", first_programs())
def test_a_first_program_runs_by_its_name(name):
    result = mmix.run(name, stdin="50 -10 2 0 7")
    assert (result.stdout.decode(), result.stderr, result.exit_status) == (PRINTED[name], b"", 0)
    assert max(map(len, first_programs()[name].read_text().splitlines())) < 72


def test_a_file_comes_before_a_first_program(cli, tmp_path):
    assert cli("mmix", "hello.mms").returncode == 253
    (tmp_path / "hello.mms").write_text(ARGC)
    assert cli("mmix", "run", "hello").stdout == ""


def test_an_option_after_a_source_is_passed_on_with_a_note(cli, tmp_path):
    (tmp_path / "p.mms").write_text(ARGC)
    cli("mmixal", "p.mms")
    late = cli("mmix", "p.mms", "-i")
    assert (late.returncode, "`-i` follows p.mms" in late.stderr) == (2, True)
    for words in (("p", "-i"), ("p.mmo", "-i"), ("--", "p.mms", "-i"), ("p.mms", "-5")):
        quiet = cli("mmix", *words)
        assert (quiet.returncode, quiet.stderr) == (2, "")


def test_counting_a_first_program_leads_to_the_command_that_runs_it():
    with pytest.raises(mmix.InputError, match="mmix run -s hello"):
        mmix.count("hello", "pi")
