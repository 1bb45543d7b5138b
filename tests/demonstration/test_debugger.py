"""The page as a debugger, in a real browser, with a session behind it or saved."""

import json

import pytest

from mmix.demonstration import session as sessions
from mmix.demonstration.page import make_page
from mmix.manual import describe
from tests.demonstration.test_page import clock, registers, texts
from tests.demonstration.test_session import FIBONACCI, SUM, session_of, stepped

# What a live page does, without its editor and its server.
HOST = """import { Page } from "assets/modules/page.js";
const page = new Page();
const ask = async (question) => JSON.parse(await answer(question));
const onInput = (...typed) => type(...typed).then(open);
const open = async () => page.open(await ask({}), { ask, onInput });
open();"""

READING = """\
     LOC   #100
Main PUSHJ $1,ReadInt
     ADD   $1,$1,$1
     PUSHJ $0,PrintInt
     TRAP  0,Halt,0
"""

DATA = """\
     LOC   Data_Segment
     GREG  @
Pair TETRA -2,#3fc00000
Text BYTE  "hi",#a
     LOC   #100
Main FLOT  $2,5
     STB   $0,Text+1
     SETH  $3,#7fff
     ADD   $3,$3,$3
     DIV   $4,$3,0
     TRAP  0,Halt,0
"""


@pytest.fixture(scope="module")
def hosted(browser):
    page, state = browser.new_page(reduced_motion="reduce"), {}

    def type_in(more, ended):
        state["typed"] += more
        state["session"] = session_of(state["source"], state["typed"], ended)

    page.expose_function("answer", lambda question: json.dumps(state["session"].answer(question)))
    page.expose_function("type", type_in)
    page.on("pageerror", lambda error: state["errors"].append(error))
    yield page, state
    page.close()


@pytest.fixture
def debug(hosted, tmp_path):
    page, state = hosted

    def open_page(source, outcome="#outcome:not(.running)"):
        state.update(source=source, typed="", errors=[], session=session_of(source, "", False))
        html = make_page({"run": {"title": ""}})
        (path := tmp_path / "p.html").write_text(
            html.replace('import "assets/modules/offline.js";', HOST), "utf-8"
        )
        page.goto(path.as_uri())
        page.wait_for_selector(outcome)
        return page

    yield open_page
    assert state["errors"] == []


def arrives(page, time):
    page.wait_for_function("(t) => document.getElementById('time').value === `${t}`", arg=time)


def press(page, key, time):
    page.keyboard.press(key)
    arrives(page, time)


def type_time(page, time):
    page.fill("#clock", f"{time:,}")
    press(page, "Enter", time)


def set_breakpoint(page, line):
    page.click(f".line:not(.library) button.place:text-is('{line}')")


def test_a_long_run_shows_its_output_at_once_and_can_be_walked_at_any_point(debug):
    page, n = debug(SUM.format(n=1_000_000)), 1_000_000
    assert page.text_content("#output .future") == "500000500000"
    type_time(page, 2_400_000)
    assert ("k $0", str(n - 799_999)) in registers(page)
    assert page.text_content(".line.current .count") == "799,999×"
    press(page, "ArrowRight", 2_400_001)  # which lies in another stretch
    press(page, "ArrowLeft", 2_400_000)
    set_breakpoint(page, 5)
    set_breakpoint(page, 10)
    press(page, "c", 3 * n + 3)
    assert page.text_content(".line.next .place") == "10"
    press(page, "r", 1)
    press(page, "r", 0)


@pytest.mark.parametrize(("key", "line"), [("End", "12"), ("c", "9")])
def test_a_move_waits_for_the_run_to_get_far_enough(debug, monkeypatch, key, line):
    monkeypatch.setattr(sessions.Session, "run_on", lambda _: False)
    page = debug(SUM.format(n=3000), "#outcome.running")
    page.dispatch_event("#outcome:has-text('Stop')", "click")
    page.wait_for_selector("#outcome:has-text('Run on')")
    set_breakpoint(page, 10)
    page.keyboard.press(key)
    page.wait_for_selector("#detail.running")
    monkeypatch.undo()
    page.click("#outcome")
    page.wait_for_selector("#detail:not(.running):is(.good, :has(.breakpoint))")
    assert page.text_content(".line.current .place") == line


def test_over_and_out_pass_whole_calls_but_stop_at_breakpoints(debug):
    page, states = debug(FIBONACCI), stepped(session_of(FIBONACCI))

    def first_time(after, level):
        return next(t for t in range(after + 1, len(states)) if states[t][1] <= level)

    assert page.is_disabled("#out")
    press(page, "o", 1)
    press(page, "o", len(states) - 1)
    for time in (12, 2000, 4007):
        type_time(page, time)
        press(page, "u", first_time(time, states[time][1] - 1))
        type_time(page, time)
        press(page, "Shift+U", max(t for t in range(time) if states[t][1] < states[time][1]))
    type_time(page, len(states) - 1)
    press(page, "Shift+O", 1)
    type_time(page, 2)
    press(page, "Shift+O", 1)
    set_breakpoint(page, 16)
    press(page, "o", next(t for t, (line, _) in enumerate(states) if line == 16))


def test_each_frame_has_the_names_of_its_own_routine_at_any_point(debug):
    page = debug(
        "a IS $0\nb IS $1\nx IS $0\ny IS $1\n LOC #100\n"
        "Main SET a,1; SET b,2; PUSHJ $2,Sub; TRAP 0,Halt,0\n"
        "Sub SET y,2000; OR y,y,x\n1H SUB y,y,1; PBP y,1B; POP 1,0\n"
    )
    for time in (5, 3000):
        type_time(page, time)
        assert texts(page, "#calls .word") == ["x", "y", "a", "b"]


def test_the_console_asks_for_input_and_the_library_is_stepped_over(debug):
    page = debug(READING)
    page.click("#forward")
    assert page.text_content(".line.current .place") == "2"
    assert "waits for input" in page.text_content("#detail")
    assert "local to Main" in page.text_content("#registers")
    page.keyboard.type("21\n")
    page.wait_for_selector("#sentence:has-text('call ReadInt, which returns with $1 = 21')")
    assert texts(page, ".line:is(.current, .next) .place") == ["2", "3"]
    assert (texts(page, "#output .in"), texts(page, "#output .future")) == (["21\n"], ["42"])
    press(page, "ArrowLeft", 0)
    page.keyboard.press("l")
    press(page, "ArrowRight", 1)
    assert "ReadInt" in page.inner_text(".line.library.next")


def test_input_can_be_ended_and_the_run_then_goes_on_to_its_end(debug):
    page = debug(READING)
    page.click("#end-input")
    page.wait_for_selector("#detail.good")
    assert page.text_content("#output .past") == "0"


def test_far_memory_is_fetched_when_it_is_looked_at(debug):
    page = debug(
        " LOC Data_Segment\n GREG @\nA OCTA 0\n LOC #100\nMain LDA $2,A; SET $1,40000\n"
        "1H 8ADDU $3,$1,$2; STO $1,$3,0; SUB $1,$1,1; PBP $1,1B; TRAP 0,Halt,0\n"
    )
    page.keyboard.press("End")
    page.wait_for_selector("#detail.good")
    page.fill("#place", "A+160000")
    page.wait_for_selector("#memory span:text-is('20000')")
    assert texts(page, "#memory .octets span")[:2] == ["20000", "20001"]


def test_a_run_that_goes_on_is_not_called_endless_and_can_be_stopped(debug):
    assert debug(" LOC #100\nMain JMP Main\n").text_content("#outcome") == "∞ This run is endless"
    page = debug(" LOC #100\nMain ADD $1,$1,1; JMP Main\n", "#outcome.running")
    page.click("#outcome:has-text('Stop')")
    page.wait_for_selector("#outcome:has-text('Still running'):has-text('Run on')")
    press(page, "ArrowRight", 1)


def test_a_saved_page_says_what_it_does_not_hold(show, program, monkeypatch):
    monkeypatch.setattr(sessions, "MOST_INSTRUCTIONS", 400)
    monkeypatch.setattr(sessions, "BEGINNING", 100)
    page = show(program(SUM.format(n=10_000)), at="t=100", with_files=("io",))
    end = int(page.get_attribute("#time", "max"))
    press(page, "ArrowRight", end - 1999)
    assert "holds only instructions 1 to 100 and " in page.text_content("#caveats")
    press(page, "c", end)
    assert page.text_content("#output .past") == "50005000"


def test_memory_and_registers_change_their_size_and_format_at_a_click(show, program):
    page = show(program(DATA), at="t=2")

    def cells(label):
        return texts(page, f".block:has(b:text-is('{label}')) .octets span")

    assert (cells("Pair"), cells("Text")) == (["−2", "1069547520"], ["'h'", "1", "'\\n'"])
    page.click("#memory-formats :text('float')")
    assert cells("Pair")[1] == "1.5"
    page.click("#memory-formats :text('hex')")
    page.click("#memory-units :text('wyde')")
    assert cells("Pair") == ["#ffff", "#fffe", "#3fc0", "#0000"]
    press(page, "ArrowLeft", 1)
    assert cells("Text") == ["#6869", "#0a00"]
    value, seen = page.locator("#registers .register:has(.word:text-is('$2')) dd"), []
    for _ in range(4):
        seen.append(value.text_content())
        value.click()
    assert seen == [
        "5.0",
        "#4014000000000000",
        str(0x4014 << 48),
        "01000000 00010100" + 6 * " 00000000",
    ]


def test_overflow_and_division_by_zero_are_remarked_on_and_set_letters_of_ra(show, program):
    page = show(program(DATA), at="t=4")
    assert "overflow" in page.text_content("#detail.exception")
    press(page, "ArrowRight", 5)
    assert "division by zero" in page.text_content("#detail.exception")
    assert ("rA", "DV") in registers(page)


def test_addresses_and_help_are_at_hand(show, program):
    page = show(program(DATA), at="t=1")
    assert not page.is_visible(".line.current .address")
    page.keyboard.press("a")
    assert page.inner_text(".line.current .address") == "#100 09020005"
    for word, where in (("DIV", "#source"), ("rJ", "#registers")):
        page.hover(f"{where} .word:text-is('{word}')")
        assert describe(word).meaning in page.inner_text("#tip")
    page.hover(".line.current .word:text-is('$2')")
    assert page.inner_text("#tip") == "$2 holds 5.0"


def test_keys_typed_in_a_box_stay_there(show, program):
    page = show(program(DATA), at="t=1")
    page.type("#place", "ps ic")
    assert (page.input_value("#place"), clock(page)) == ("ps ic", 1)
    assert page.get_attribute("#present", "aria-pressed") == "false"


def test_the_colours_follow_the_system_until_the_reader_chooses(show, program):
    page = show(program(DATA))

    def is_dark():
        colour = page.eval_on_selector("#source-panel", "(e) => getComputedStyle(e).background")
        return int(colour.removeprefix("rgb(").split(",")[0]) < 128

    assert not is_dark()
    page.emulate_media(color_scheme="dark")
    assert is_dark()
    page.keyboard.press("d")
    assert not is_dark()
    page.keyboard.press("d")
    page.emulate_media(color_scheme="light")
    assert not is_dark()
