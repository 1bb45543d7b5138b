"""Runs of any length. What a session finds at full speed is held against plain stepping."""

import io
import subprocess
import sys

import pytest

from mmix import assemble, count
from mmix.analysis.preparation import load
from mmix.demonstration import session as sessions
from mmix.demonstration.counted import CountedSession
from mmix.demonstration.ordinary import OrdinarySession, plain_session
from mmix.machine.cache import parse_cache
from mmix.program.kind import ReadOptions
from mmix.replay.console import Tape

SUM = """\
k    IS    $0
sum  IS    $1
     LOC   #100
Main SET   sum,0
     SETML k,{n}>>16
     ORL   k,{n}&#ffff
Loop ADD   sum,sum,k
     SUB   k,k,1
     PBP   k,Loop
     SET   $3,sum
     PUSHJ $2,PrintInt
     TRAP  0,Halt,0
"""

FIBONACCI = """\
     LOC   Data_Segment
     GREG  @
Last OCTA  0
     LOC   #100
Main SET   $1,16
     PUSHJ $0,Fib
     TRAP  0,Halt,0
Fib  CMP   $1,$0,2
     BN    $1,1F
     GET   $1,rJ
     SUB   $3,$0,1
     PUSHJ $2,Fib
     SUB   $4,$0,2
     PUSHJ $3,Fib
     ADD   $0,$2,$3
     STO   $0,Last
     PUT   rJ,$1
1H   POP   1,0
"""


def session_of(source, stdin="", ended=True, **options):
    return plain_session(assemble(source, with_files=["io"]), ["p"], stdin, ended, **options)


def ask(session, **question):
    while "progress" in (answer := session.answer(question)):
        pass
    return answer


def whole_run(session):
    run = ask(session)["run"]
    while run["ending"]["status"] == "running":
        run = ask(session, ask="more")["run"]
    return run


def at(stretch, key, time):
    """A timeline's value, looked up as the page does it."""
    now, value = stretch["first"], None
    for gap, number in zip(*stretch["timelines"][key], strict=True):
        if (now := now + gap) <= time:
            value = stretch["values"][number]
    return value


def stepped(session):
    """The line that is next, and rO, at each time."""
    machine, states = session.start(), []
    while not machine.halted:
        states.append((machine.image.places[machine.pc].line, machine.special("rO")))
        machine.step()
    return states


def test_any_point_of_a_hundred_million_instructions_can_be_reached():
    n = 33_333_334
    session = session_of(SUM.format(n=n))
    run = whole_run(session)
    assert run["transcript"] == [(str(n * (n + 1) // 2), "out")]
    assert run["ending"]["status"] == "good" and run["end"] > 10**8
    rounds = 30_000_000
    time = 3 + 3 * rounds
    (stretch,) = ask(session, ask="stretch", time=time - 3, holding=time)["stretches"]
    name, _, _, bits = at(stretch, "register:0:1", time)
    assert (name, int(bits, 16)) == ("sum", rounds * (2 * n - rounds + 1) // 2)
    assert at(stretch, "oops", time) == time
    assert stretch["source"][6]["before"] == rounds - 1


@pytest.mark.parametrize("lines", [[6], [7, 16], [12], []])
def test_continuing_stops_where_stepping_meets_a_breakpoint(lines):
    session = session_of(FIBONACCI)
    states = stepped(session)
    end = len(states)
    hits = [time for time, (line, _) in enumerate(states) if line in lines]
    for time in (1, 8192, 8193, 17_000):
        question = {"time": time, "end": end, "breakpoints": lines}
        later = next((hit for hit in hits if hit > time), end)
        earlier = max((hit for hit in hits if hit < time), default=0)
        assert ask(session, ask="forward", **question) == {"time": later}
        assert ask(session, ask="back", **question) == {"time": earlier}


def test_a_breakpoint_is_met_though_a_jump_has_left_the_low_bits_of_the_address_set():
    session = session_of(" LOC #100\nMain GETA $1,1F; GO $0,$1,2\n1H SWYM\n TRAP 0,Halt,0\n")
    assert ask(session, ask="forward", time=0, end=4, breakpoints=[4]) == {"time": 3}
    assert ask(session, ask="back", time=4, breakpoints=[3]) == {"time": 2}


def test_stepping_out_passes_over_the_returns_of_deeper_calls():
    session = session_of(FIBONACCI)
    states = stepped(session)
    for time in (2, 7, 12, 500, 9000, 15_001):
        expected = next(t for t in range(time, len(states)) if states[t][1] < states[time][1])
        question = {"time": time, "end": len(states), "breakpoints": []}
        assert ask(session, ask="out", **question) == {"time": expected}


@pytest.mark.parametrize("lines", [[], [16]])
def test_stepping_back_out_stops_before_the_call_or_at_a_breakpoint(lines):
    session = session_of(FIBONACCI)
    states = stepped(session)
    for time in (2, 12, 9000, len(states) - 2):
        stops = (t for t in range(time) if states[t][1] < states[time][1] or states[t][0] in lines)
        assert ask(session, ask="back out", time=time, breakpoints=lines) == {"time": max(stops)}


def test_calls_that_move_many_registers_are_recorded_in_short_stretches():
    session = session_of(" LOC #100\nMain PUSHJ $200,Main\n", first=400)
    (beginning,) = ask(session)["stretches"]
    (later,) = ask(session, ask="stretch", time=0, holding=300)["stretches"]
    assert beginning["last"] < 50 and later["first"] < 300 <= later["last"] < 350
    assert not later["has_all_frames"]


def test_values_that_only_python_finds_equal_stay_apart():
    source = " LOC #100\nMain DIV $1,$1,0; PUSHJ $1,1F; TRAP 0,Halt,0\n1H LDO $0,$1,0; POP 0,0\n"
    (stretch,) = ask(session_of(source))["stretches"]
    assert [repr(at(stretch, key, 3)) for key in ("exception", "mems", "depth")] == [
        "True",
        "1",
        "1",
    ]


def test_a_stretch_in_mid_run_agrees_with_a_recording_from_the_start():
    cache = parse_cache("64:1:16")
    whole = session_of(FIBONACCI, cache=cache).beginning(7000, 7000).to_dict()
    session = session_of(FIBONACCI, cache=cache)
    (part,) = ask(session, ask="stretch", time=5000, holding=5001)["stretches"]

    def state(stretch, time):
        frames = []
        for depth in range(at(stretch, "depth", time) + 1):
            routine, size = at(stretch, f"frame:{depth}", time)
            bits = [at(stretch, f"register:{depth}:{k}", time)[3] for k in range(size)]
            frames.append((stretch["routines"][routine]["name"], bits))
        keys = ("mems", "oops", "cache:0", "memory:2000000000000000")
        return frames, [at(stretch, key, time) for key in keys]

    for time in range(5001, 7000, 333):
        assert state(part, time) == state(whole, time)


def test_each_round_of_a_loop_is_a_step_though_it_has_only_a_local_label():
    session = session_of(" LOC #100\nMain SET $1,3\n1H SUB $1,$1,1; PBP $1,1B; TRAP 0,Halt,0\n")
    (stretch,) = ask(session)["stretches"]
    assert stretch["timelines"]["step"][0] == [1, 3, 2]


def status_after_a_while(code, stdin=""):
    session = session_of(f" LOC Data_Segment\n GREG @\nX OCTA 0\n LOC #100\nMain {code}\n", stdin)
    while session.run_on() and session.scout.instructions < 40_000:
        pass
    return session.ending().status


@pytest.mark.parametrize(
    ("code", "status"),
    [
        ("JMP Main", "endless"),
        ("ADD $1,$1,1; AND $1,$1,7; STO $1,X; JMP Main", "endless"),
        ("PUSHJ $0,ReadInt; JMP Main", "endless"),
        ("SET $1,'x'; PUSHJ $0,PrintChar; JMP Main", "endless"),
        ("SET $1,5000\n1H SUB $1,$1,1; PBP $1,1B; JMP @", "endless"),
        ("ADD $1,$1,1; JMP Main", "running"),
        # Each of these halts, though its registers repeat.
        ("LDO $1,X; ADD $1,$1,1; STO $1,X; SR $1,$1,12; PBZ $1,Main; TRAP 0,Halt,0", "good"),
        ("GET $1,rU; SR $1,$1,14; PBZ $1,Main; TRAP 0,Halt,0", "good"),
    ],
)
def test_only_a_run_that_repeats_its_whole_state_is_called_endless(code, status):
    assert status_after_a_while(code) == status


def test_reading_the_same_line_again_and_again_is_not_endless():
    code = "PUSHJ $0,ReadInt; PBNZ $0,Main; TRAP 0,Halt,0"
    assert status_after_a_while(code, "1\n" * 300) == "good"


def test_a_program_waits_for_input_until_it_is_typed_or_ended():
    source = " LOC #100\nMain PUSHJ $1,ReadInt; PUSHJ $0,PrintInt; TRAP 0,Halt,0\n"
    assert whole_run(session_of(source, "", False))["ending"]["status"] == "waiting"
    assert whole_run(session_of(source, "", True))["transcript"] == [("0", "out")]
    typed = whole_run(session_of(source, "42", False))
    assert typed["transcript"] == [("42\n", "in"), ("42", "out")]


def test_an_overflow_is_remarked_on_at_the_end_of_a_long_run():
    code = "SET $1,9000\n1H SUB $1,$1,1; PBP $1,1B; SETH $2,#7fff; ADD $2,$2,$2; TRAP 0,Halt,0"
    (caveat,) = whole_run(session_of(f" LOC #100\nMain {code}\n"))["ending"]["caveats"]
    assert "overflow, V in rA" in caveat


@pytest.fixture
def short_pages(monkeypatch):
    monkeypatch.setattr(sessions, "MOST_INSTRUCTIONS", 400)
    monkeypatch.setattr(sessions, "BEGINNING", 100)


def test_a_saved_page_has_the_beginning_and_the_end_of_a_long_run(short_pages):
    saved = session_of(SUM.format(n=10_000)).saved()
    end = saved["run"]["end"]
    assert [(s["first"], s["last"]) for s in saved["stretches"]] == [(0, 100), (end - 2000, end)]
    assert saved["run"]["transcript"] == [("50005000", "out")]


def test_a_long_run_on_a_declared_input_still_gets_its_verdict(short_pages):
    program = load("T")
    saved = CountedSession(program, program.kind.read("whirlpool", ReadOptions())).saved()
    assert saved["run"]["totals"]["mems"] == count("T", "whirlpool").mems
    assert saved["run"]["ending"]["text"].startswith("Answer verified. Bound holds")
    assert ["graph" in stretch for stretch in saved["stretches"]] == [True, False]


def test_a_run_that_opens_files_is_done_only_once(short_pages, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    source = """ LOC #100
Main GETA $255,Open; TRAP 0,Fopen,3; GETA $255,Name; TRAP 0,Fputs,3
     SET $1,3000
1H   SUB $1,$1,1; PBP $1,1B; TRAP 0,Halt,0
Name BYTE "log",0
Open OCTA Name,TextWrite
"""
    saved = OrdinarySession(assemble(source), ["p"], Tape(io.BytesIO()), files=True).saved()
    assert len(saved["stretches"]) == 1 and saved["run"]["end"] == 6006
    assert (tmp_path / "log").read_text() == "log"


def test_an_ordinary_program_needs_no_package_that_a_browser_lacks():
    script = """
import sys
sys.modules.update(dict.fromkeys(["numpy", "llvmlite", "scipy", "click", "rich"]))
from mmix.assembler import assemble
from mmix.demonstration.ordinary import plain_session
from mmix.demonstration.page import make_page
image = assemble(" LOC #100\\nMain SET $1,1\\n TRAP 0,Halt,0")
print(make_page(plain_session(image, ["p"], "", True).saved()))
"""
    page = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout
    assert b"The program has halted." in page
