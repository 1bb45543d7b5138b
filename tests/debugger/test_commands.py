"""The commands that are words, and the places where the prompt does better than MMIXware's."""

from io import BytesIO
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mmix.assembler import assemble
from mmix.debugger.options import Options
from mmix.machine.io.system import System
from mmix.running.session import Session
from mmix.simulator import Limits

ROOT = Path(__file__).parents[2]
TOUR = assemble(ROOT / "tests" / "running" / "programs" / "tour.mms")


def session(commands, image=TOUR, flags=("-i",), engine="auto", limits=None):
    """What each command printed, and standard error."""
    options, out, err = Options(), BytesIO(), BytesIO()
    assert all(map(options.apply, flags))
    typed = "".join(f"{command}\n" for command in commands).encode()
    system = System(BytesIO(typed), out, err)
    Session(image, ["tour"], options, system=system, engine=engine, limits=limits).run()
    answers = out.getvalue().decode(errors="replace").split("mmix> ")
    return answers[1:] or answers, err.getvalue().decode()


def last(*commands, **options):
    return session(commands, **options)[0][len(commands) - 1]


@pytest.mark.parametrize("engine", ["interpreter", "native"])
@pytest.mark.parametrize("command", ["break Store", "b Store", "break 19", "break tour.mms:19"])
def test_a_breakpoint_pauses_before_its_instruction(command, engine):
    answers, _ = session([command, "c", "print $0", "print Total"], engine=engine)
    assert answers[1].startswith("Breakpoint: Store at ")
    assert answers[2:4] == ["$0: $0=l[0] = 6 = #6\n", "Total: M8[#2000000000000000] = 0 = #0\n"]


def test_a_breakpoint_can_be_at_the_start_and_is_met_on_every_visit():
    answers, _ = session(["b Main", "b Fact+0", "c", "c", "p n", "c", "p n", "delete Fact", "B"])
    assert answers[2].startswith("Breakpoint: Main")
    assert (answers[4][-8:], answers[6][-8:]) == (" 3 = #3\n", " 2 = #2\n")
    assert answers[8].count("\n") == 1


def test_a_line_without_code_means_the_next_one_with_some():
    assert "Fact at" in last("break 42")


def test_knuths_b_with_a_space_is_still_his():
    assert last("b x104", "B") == "  0000000000000104 ---x\n"


@pytest.mark.parametrize("engine", ["interpreter", "native"])
def test_next_steps_over_a_recursive_call_and_finish_leaves_one_frame(engine):
    into_first_call = ("break Fact+12", "c", "delete")
    assert last(*into_first_call, "next", "p/d $2", engine=engine).endswith("= 2\n")
    assert last(*into_first_call, "finish", engine=engine).startswith("Next: Store")
    assert "Next: Fact at" in last(*into_first_call, "step", engine=engine)


def test_next_follows_a_subroutine_that_returns_past_the_next_instruction():
    image = assemble(" LOC #100\nMain PUSHJ 0,Skip\n SWYM\nHere TRAP\nSkip POP 0,1\n")
    assert last("next", image=image).startswith("Next: Here")


def test_a_series_of_steps_ends_early_at_a_breakpoint_of_either_kind():
    assert "Next: Fact+4 " in last("step 3")
    assert "Next: Store+4 " in last("next 3")
    assert "Breakpoint: Base " in last("break Base", "next 3")
    assert "Next: Fact+4 " in last("bx154", "step 99")
    assert "Next: Store+4 " in last("watch Total", "si 99")


def test_until_goes_to_a_place_and_leaves_no_mark():
    assert session(["until Base", "info breakpoints"])[0][:2] == [last("until 50"), ""]
    assert last("until Base").startswith("Next: Base ")


def test_x_shows_memory_at_a_symbol_or_where_a_register_points():
    assert last("x/2d Args+8") == "M8[#2000000000000020]=12\nM8[#2000000000000028]=0\n"
    assert last("x $1") == "M8[#4000000000000008]=#4000000000000018\n"


def test_a_number_of_five_hundred_digits_is_read_modulo_two_to_the_64():
    assert last("M0=" + "7" * 500, "#") == f"M8[#0]=#{int('7' * 500) % 2**64:x}\n"
    assert last("M0=." + "3" * 500, "#") == "M8[#0]=#3fd5555555555555\n"


def test_the_first_unsave_is_done_whatever_was_put_in_rx():
    assert last("rX=1", "n") == last("n")


def test_backtrace_reads_frames_that_have_been_spilled():
    lines = last("break Fact", "c", "set n=500", "delete", "b Base", "c", "bt 999").splitlines()
    assert [line.split()[1] for line in lines] == ["Base", *["Fact+12"] * 500, "Main+4"]


def test_a_watchpoint_pauses_after_the_write():
    assert "(STOI) M8[#2000000000000000] = 6" in last("watch Total", "c")


def test_print_knows_constants_strings_and_formats():
    assert last("print Limit") == "Limit = 3 = #3\n"
    assert last('set Line="abcdefgh"', "print/s Line") == 'Line: "abcdefgh"\n'
    assert last("set Total=2.5", "p/x Total").endswith("= #4004000000000000\n")


def test_run_starts_again_after_the_halt():
    answers, _ = session(["typed", "b Store", "run"], flags=["-I"])
    assert answers[1].startswith("Breakpoint: Store")


def test_disassemble_and_list_mark_the_next_instruction():
    assert last("n", "n", "disassemble Main 2") == (
        "   #100: e3010003  Main     SETL   $1,#3\n=> #104: f2000014           PUSHJ  $0,Fact\n"
    )
    assert "=>  17 | Main    SET   $1,Limit\n" in last("list")


def test_registers_are_shown_with_their_names():
    assert last("info registers").splitlines()[0].split() == ["$0", "1", "=", "#1", "n"]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("break Fcat", "did you mean Fact?"),
        ("break 999", "no instruction at or after line 999"),
        ("break n", "is the register $0"),
        ("break Total", "watch Total"),
        ("finish", "no subroutine call is open"),
        ("b 17", "try `break 17`"),
        ("print $0+1", "cannot use `$0+1`"),
        ("step many", "not a count"),
        ("set Limit=4", "is the constant 3"),
    ],
)
def test_a_mistake_is_explained_on_standard_error(command, message):
    answers, errors = session([command])
    assert answers[0] == ""
    assert message in errors


def test_rg_can_be_set_to_what_put_allows():
    answers, _ = session(["n", "rG=200", "$200", "rG=31", "rG=256"])
    assert answers[1:5] == ["g[19]=200\n", "$200=g[200]=0\n", "g[19]=200\n", "g[19]=200\n"]


def test_plus_with_a_format_only_shows():
    assert last("n", "g200=3", "+2!") == "g[201]=0\ng[202]=0\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_command_file_is_echoed_literally_however_it_was_saved(tmp_path, encoding):
    (tmp_path / "run").write_bytes(" 100%s %n\r\n% no\r\nn\r\n$0".encode(encoding))
    answer = last(f"i{tmp_path / 'run'}")
    assert answer.startswith(" 100%s %n\n")
    assert answer.endswith(")\n$0=l[0]=1\n")


EXCEPTIONS = """\
zero GREG 0
one GREG #3ff0000000000000
huge GREG #7fe0000000000000
tiny GREG #0010000000000001
least GREG #8000000000000000
 LOC #100
Main DIV $0,one,0
 NEG $0,least
 FIX $0,huge
 FREM $0,one,zero
 FADD $0,huge,huge
 FMUL $0,tiny,tiny
 FDIV $0,one,zero
 FSQRT $0,huge
 TRAP 0,Halt,0
"""


@pytest.mark.parametrize(
    ("mask", "traced"),
    [
        *zip(
            ("80", "40", "20", "10", "08", "04", "02"),
            ("DIVI", "NEG", "FIX", "FREM", "FADD", "FMUL", "FDIV"),
            strict=True,
        ),
        ("01", "FADD FMUL FSQRT"),
        ("", "DIVI NEG FIX FREM FADD FMUL FDIV FSQRT"),
    ],
)
def test_e_traces_just_the_exceptions_in_its_mask(mask, traced):
    [output], _ = session([], assemble(EXCEPTIONS), ["-e" + mask])
    names = [line.split()[3].strip("()") for line in output.splitlines() if "(" in line]
    assert names == traced.split()


PIECES = (
    *("break ", "print", "/s ", "set ", "bt ", "list ", "disassemble ", "watch ", "delete "),
    *("next", "until ", "x/", "x ", "info ", "b "),
    *("finish", "step", "run", "Fact", "Total", "n", "c", "rG", "rL", "rA", "rI", "é", "²", "\0"),
    *("9" * 30, *"$lgMbxtu@TDSB=#.\"',-: 07\n\n\n"),
)


@settings(max_examples=150)
@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=5).map("".join), max_size=12))
def test_no_command_breaks_the_prompt(commands):
    commands = [c for c in commands if "-D" not in c]
    answers, _ = session(commands, engine="interpreter", limits=Limits(2000))
    assert "instruction" in answers[-1]


NARROW = assemble(
    " LOC Data_Segment\nB BYTE 7,8\nW WYDE 300\nT TETRA 77\nS BYTE 'h',0\n LOC #100\nMain SWYM\n"
)


def test_print_and_set_go_by_the_size_that_a_label_was_declared_with():
    answers, _ = session(["p B+1", "p W", "p T", "set var W = 0x1ff", "x B", "x/s S"], NARROW)
    assert answers[:3] == [
        "B+1: M1[#2000000000000001] = 8 = #8\n",
        "W: M2[#2000000000000002] = 300 = #12c\n",
        "T: M4[#2000000000000004] = 77 = #4d\n",
    ]
    assert answers[4:6] == ["M8[#2000000000000000]=#70801ff0000004d\n", 'S: "h"\n']


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("set #2000000000000003=1", "8 bytes cannot be stored"),
        ("set rG=10", "from 32 to 255"),
        ("break Main if B==2", "cannot make sense of `Main if B==2`"),
        ("clear Main", "no breakpoint at Main"),
        ("tbreak Main", "`until PLACE`"),
        ("call Main", "no `call`"),
    ],
)
def test_a_command_that_cannot_be_obeyed_says_why_and_does_nothing(command, cause):
    answers, errors = session([command, "B", "x B", "exit", "c"], NARROW)
    assert cause in errors
    assert answers[:3] == ["", "", "M8[#2000000000000000]=#708012c0000004d\n"]
    assert answers[3].startswith("  0 instructions")


def test_printing_the_program_counter_says_where_the_machine_is():
    assert last("p $pc", image=NARROW).startswith("$pc = #100, Main at ")
