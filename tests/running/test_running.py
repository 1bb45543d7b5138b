"""`mmix run` as a function, and with it what a run says of faults."""

import sys
from pathlib import Path

import pytest

from mmix.assembler import assemble
from mmix.errors import InputError
from mmix.running.in_memory import run

TOUR = Path(__file__).parent / "programs" / "tour.mms"
BOTH_ENGINES = pytest.mark.parametrize("engine", ["interpreter", "native"])


def program(*lines):
    return assemble(" LOC #100\nMain" + "\n".join(lines) + "\n", "p.mms")


def test_a_file_is_run_with_its_input_and_counted_as_mmixware_counts():
    result = run(TOUR, stdin="typed\n")
    assert (result.outcome, result.exit_status, result.stdout) == ("halted", 6, b"typed\n")
    assert result.stderr == b"Warning: integer overflow at location 0000000000000138\n"
    assert (result.instructions, result.mems, result.oops) == (49, 43, 148)
    assert (result.good_guesses, result.bad_guesses) == (3, 1)


def test_arguments_reach_the_program():
    image = program(" LDOU $255,$1,16", " TRAP 0,Fputs,StdOut", " SET $255,$0", " TRAP 0,Halt,0")
    result = run(image, ["one", "-two"])
    assert (result.stdout, result.exit_status) == (b"-two", 3)


def test_what_the_program_does_wrong_is_an_outcome(tmp_path):
    (tmp_path / "bad.mms").write_text("Main ADDD $1,$2,3\n")
    (tmp_path / "bad.mmo").write_bytes(b"\x98\x09")
    assert run(tmp_path / "bad.mms").outcome == "assembly-error"
    assert (run(tmp_path / "bad").outcome, run(tmp_path / "bad").exit_status) == ("bad-input", 252)
    endless = run(program(" JMP Main"), max_instructions=99)
    assert (endless.outcome, endless.instructions) == ("instruction-limit", 99)
    assert run(TOUR, max_memory=1).outcome == "memory-limit"


@BOTH_ENGINES
def test_endless_recursion_meets_the_memory_limit(engine):
    result = run(program(" PUSHJ $200,Main"), max_memory=1 << 19, engine=engine)
    assert (result.outcome, result.diagnostics[0].line) == ("memory-limit", 2)
    assert result.memory <= 1 << 19


def test_files_can_be_confined_to_a_folder(tmp_path):
    image = program(
        " GETA $255,Args",
        " TRAP 0,Fopen,3",
        " TRAP 0,Halt,0",
        'Name BYTE "f",0',
        "Args OCTA Name,1",
    )
    assert run(image, files=False).exit_status == 255
    assert run(image, files=str(tmp_path)).exit_status == 0
    assert (tmp_path / "f").exists()


@pytest.mark.parametrize(
    "mistake",
    [
        {"args": "abc"},
        {"options": ["-z"]},
        {"options": ["st"]},
        {"engine": "fast"},
        {"max_instructions": 0},
        {"files": TOUR},
        {"args": ["a", 3]},
        {"options": [1]},
        {"stdin": 5},
        {"max_instructions": "10M"},
        {"max_memory": "1M"},
        {"max_output": 1.5},
        {"cache": ["1K:2:64"]},
    ],
)
def test_a_mistake_of_the_caller_is_raised(mistake):
    with pytest.raises(InputError):
        run(TOUR, **mistake)


@BOTH_ENGINES
@pytest.mark.parametrize(
    ("before", "jump"),
    [
        (" SWYM", " GO $1,$0,8"),
        (" SWYM", " GO $0,$0,0"),
        (" SWYM", " PUSHGO $1,$0,0"),
        (" PUT rJ,$0", " POP 0,1"),
        (" PUT rW,$0; SETH $1,#8000; PUT rX,$1", " RESUME"),
    ],
)
def test_a_fault_outside_the_code_names_the_jump_that_led_there(before, jump, engine):
    image = program(" GETA $2,1F; GO $3,$2,0", "1H SETH $0,#2000", before, jump, " GO $1,$0,8")
    result = run(image, engine=engine)
    assert result.outcome == "fault"
    assert [(d.line, d.text) for d in result.diagnostics] == [(5, jump)]


def test_a_fault_in_code_that_was_put_among_the_data_names_its_line():
    result = run(assemble(" LOC Data_Segment\nMain SET $0,1\n", "p.mms"))
    assert (result.outcome, result.diagnostics[-1].line) == ("fault", 2)


@BOTH_ENGINES
def test_neg_of_the_least_integer_overflows(engine):
    image = program(" SETH $0,#8000", " NEG $0,$0", " GET $255,rA", " TRAP 0,Halt,0")
    assert run(image, engine=engine).exit_status == 0x40


@BOTH_ENGINES
@pytest.mark.parametrize(("register", "value"), [("rU", 2), ("rI", -11)])
def test_ru_counts_instructions_up_and_ri_counts_oops_down(register, value, engine):
    image = program(" SWYM", " MUL $0,$0,$0", f" GET $255,{register}", " TRAP 0,Halt,0")
    assert run(image, engine=engine).exit_status == value & 0xFF


@BOTH_ENGINES
@pytest.mark.parametrize("before", ["0", "'a'"])
def test_fputws_of_an_empty_string_at_an_odd_address_returns_zero(before, engine):
    lines = (" GETA $255,1F", " INCL $255,1", " TRAP 0,Fputws,StdOut", " TRAP 0,Halt,0")
    result = run(program(*lines, f"1H BYTE {before},0,0,0"), engine=engine)
    assert (result.exit_status, result.stdout) == (0, b"")


def test_stsf_is_traced_with_the_rounding_mode_of_ra():
    image = program(" SETML $0,2", " PUT rA,$0", " STSF $0,$0,0", " TRAP 0,Halt,0")
    assert b"(STSFI) ^M4[#20000]^ = " in run(image, options=["-t1"]).stdout


def test_a_missing_second_source_is_named_as_in_mmixware():
    image = program(" SWYM", '# 7 "absent.c"', " TRAP 0,Halt,0")
    lines = run(image, options=["-t1", "-l0"]).stdout.splitlines()
    assert (lines[0], lines[3]) == (b'"p.mms"', b'"absent.c"')


@BOTH_ENGINES
@pytest.mark.parametrize(("limit", "calls"), [(99, 1), (100, 2), (300_050, 3001)])
def test_output_is_cut_at_its_limit_and_the_call_is_named(limit, calls, engine):
    lines = (" GETA $255,1F", " TRAP 0,Fputs,StdOut", " JMP Main", f'1H BYTE "{"x" * 100}",0')
    result = run(program(*lines), max_output=limit, max_instructions=10_000, engine=engine)
    assert (result.outcome, result.exit_status, result.stdout) == ("output-limit", 1, b"x" * limit)
    assert (result.instructions, result.diagnostics[0].line) == (3 * calls - 2, 3)


def test_the_output_limit_is_for_all_files_together(tmp_path):
    image = program(
        " GETA $255,Open; TRAP 0,Fopen,3 ",
        " GETA $255,Name; TRAP 0,Fputs,StdErr",
        " GETA $255,Huge; TRAP 0,Fwrite,3",
        'Name BYTE "file",0',
        "Open OCTA Name,BinaryWrite",
        "Huge OCTA Data_Segment,1<<31",
    )
    assert run(image, files=tmp_path, max_output=10).outcome == "output-limit"
    assert (tmp_path / "file").read_bytes() == bytes(6)


def test_a_program_without_loc_starts_at_address_zero():
    result = run(assemble("Main SET $255,7\n TRAP 0,Halt,0\n"))
    assert (result.outcome, result.exit_status, result.stdout) == ("halted", 7, b"")


@BOTH_ENGINES
def test_a_rare_instruction_is_traced_just_so_often_between_long_untraced_stretches(engine):
    lines = (
        " SET $0,5000",
        "1H AND $1,$0,255",
        " BNZ $1,2F",
        " SWYM",
        "2H SUB $0,$0,1",
        " BP $0,1B",
    )
    trace = run(program(*lines), options=["-t7"], engine=engine).stdout.decode()
    assert [int(line.split(".")[0]) for line in trace.splitlines() if "SWYM" in line] == [
        *range(1, 8)
    ]
    assert trace.count(" ....") == 8


@pytest.mark.skipif(sys.platform == "win32", reason="a name on Windows is always Unicode")
def test_a_source_whose_name_is_not_utf8_is_still_quoted_and_listed():
    name = b"M\xfcller.mms".decode(errors="surrogateescape")
    result = run(assemble(" LOC #100\nMain PUT rG,5\n", name), options=["-l"])
    assert [(d.file, d.text) for d in result.diagnostics] == [(name, "Main PUT rG,5")]
    assert result.stdout.startswith(b'"M\xfcller.mms"\n')


@BOTH_ENGINES
@pytest.mark.parametrize("number", ["42", "0", "5050"])
def test_a_number_given_to_fputs_draws_a_note(number, engine):
    image = program(f" SET $255,{number}", " TRAP 0,Fputs,StdOut", " JMP Main")
    result = run(image, engine=engine, max_instructions=300)
    note, _ = result.diagnostics
    assert (note.severity, note.line) == ("warning", 3)
    assert f"wants the address of a string, and {number} holds nothing" in result.stderr.decode()


@BOTH_ENGINES
@pytest.mark.parametrize("text", ["Hi", "Hello, world", "été"])
def test_so_does_a_string_that_was_loaded_in_place_of_its_address(text, engine):
    lines = " GREG @", " LDO $255,#110", " TRAP 0,Fputs,StdOut", " TRAP 0,Halt,0", " LOC #110"
    (note,) = run(program(" SWYM", *lines, f' BYTE "{text}",0'), engine=engine).diagnostics
    assert (note.line, "with LDA" in note.hint) == (5, True)


def test_a_limit_may_be_written_with_an_exponent():
    result = run(
        program(" JMP Main"), max_instructions=1e3, max_memory=1e7, max_output=float("inf")
    )
    assert (result.outcome, result.instructions) == ("instruction-limit", 1000)


def test_a_pop_in_main_is_named_as_a_way_to_address_0():
    (note,) = run(program(" POP 0,0")).diagnostics
    assert "POP in Main" in note.hint


@pytest.mark.parametrize("empty", ["GETA $255,Text", "GETA $255,Buffer", "SETH $255,#2000"])
def test_an_empty_string_draws_none(empty):
    lines = f" {empty}", " TRAP 0,Fputs,StdOut", " TRAP 0,Halt,0", "Text OCTA 0", "Buffer LOC @+9"
    assert run(program(*lines)).stderr == b""


@BOTH_ENGINES
def test_a_run_that_ends_in_empty_memory_is_said_to(engine):
    result = run(program(" SWYM", " SET $255,3"), engine=engine)
    (note,) = result.diagnostics
    assert (result.outcome, result.exit_status, note.line) == ("halted", 3, 3)
    assert "empty memory at #108" in note.message
    assert run(program(" SWYM", " SET $255,3", " TRAP 0,Halt,0"), engine=engine).stderr == b""
