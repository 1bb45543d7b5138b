"""Editing programs and inputs in the page of `mmix demo --serve`, in a real browser."""

import re

import pytest

from mmix import Graph, count, load_graph
from mmix.demonstration.live import server as serving
from mmix.library import FIRST_WEEK, builtin_programs
from tests.demonstration.live.conftest import choose_file, editor_text, settled, type_program

PLACES = """() => Object.fromEntries([...document.querySelectorAll("#vertices .label")].map((v) => {
    const {x, y, width, height} = v.getBoundingClientRect();
    return [v.textContent, [Math.round(x + width / 2), Math.round(y + height / 2)]];
}))"""
MIDDLE_OF_ARC = """(name) => {
    const title = [...document.querySelectorAll("#arcs title")].find((t) => t.textContent === name);
    const path = title.parentNode.querySelector(".shaft");
    const middle = path.getPointAtLength(path.getTotalLength() / 2);
    const {x, y} = middle.matrixTransform(path.getScreenCTM());
    return [x, y];
}"""
PI = load_graph("pi").arcs()


def mems(page):
    return int(re.search(r"([\d,]+)μ", settled(page).text_content("#outcome"))[1].replace(",", ""))


def arcs(page):
    return sorted(settled(page).locator("#arcs title").all_text_contents())


def named(pairs):
    return sorted(f"{tail} → {tip}" for tail, tip in pairs)


def test_arcs_are_reversed_added_and_removed_while_the_vertices_stay(page):
    page.select_option("#programs", "T")
    assert mems(page) == count("T", "pi").mems
    places = page.evaluate(PLACES)
    page.keyboard.press("End")
    page.mouse.click(*page.evaluate(MIDDLE_OF_ARC, "0 → 2"))
    page.click("#edits :text('Reverse')")
    expected = [arc for arc in PI if arc != (0, 2)] + [(2, 0)]
    assert arcs(page) == named(expected)

    page.mouse.move(*places["7"])
    page.mouse.down()
    page.mouse.move(*places["9"], steps=2)
    page.mouse.up()
    expected.append((7, 9))
    assert mems(page) == count("T", Graph.from_arcs(10, expected)).mems
    assert page.locator("#components .chip").count() == 2  # 0, and all the rest

    page.mouse.click(*page.evaluate(MIDDLE_OF_ARC, "8 → 4"))
    page.keyboard.press("Delete")
    assert arcs(page) == named(arc for arc in expected if arc != (8, 4))
    assert page.evaluate(PLACES) == places
    page.keyboard.press("Control+z")
    assert arcs(page) == named(expected)
    page.keyboard.press("Control+Shift+z")
    assert len(arcs(page)) == len(expected) - 1
    page.click("#undo")
    assert arcs(page) == named(expected)

    page.reload()
    assert arcs(page) == named(expected)


def test_vertices_are_added_moved_and_removed(page):
    page.fill("#input", "a b\nb c\n")
    page.keyboard.press("Escape")
    places = settled(page).evaluate(PLACES)
    x, y = places["b"]
    page.mouse.dblclick(x, y + 90)
    assert settled(page).evaluate(PLACES) == {**places, "d": pytest.approx([x, y + 90], abs=1)}
    page.mouse.click(x, y + 90)
    page.mouse.click(*places["a"])
    assert arcs(page) == ["a → b", "b → c", "d → a"]
    page.mouse.move(x, y + 90)
    page.mouse.down()
    page.mouse.move(x, y - 90, steps=2)
    page.mouse.up()
    assert settled(page).evaluate(PLACES)["d"] == pytest.approx([x, y - 90], abs=1)
    page.mouse.click(x, y)
    page.click("#edits :text('Remove')")
    assert arcs(page) == ["d → a"]


def test_a_length_is_set_and_an_edge_goes_with_its_mate(page):
    page.select_option("#programs", "Dijkstra")
    settled(page).fill("#input", "1 0 4\n2 1 5\n")
    page.keyboard.press("Escape")
    settled(page).mouse.click(*page.evaluate(MIDDLE_OF_ARC, "2 → 1, of length 5"))
    page.fill("#edits input", "30")
    page.keyboard.press("Enter")
    assert arcs(page) == ["1 → 0, of length 4", "2 → 1, of length 30"]
    page.select_option("#programs", "connected")
    assert arcs(page) == ["0 → 1", "1 → 0", "1 → 2", "2 → 1"]
    page.mouse.click(*page.evaluate(MIDDLE_OF_ARC, "0 → 1"))
    page.click("#edits :text('Remove')")
    assert arcs(page) == ["1 → 2", "2 → 1"]


def test_the_source_is_highlighted_and_its_errors_stand_at_their_lines(page):
    source = builtin_programs()["Q"].read_text("utf-8")
    settled(page).keyboard.press("ArrowRight")
    assert page.text_content(".cm-line.current .tok-keyword") in source
    type_program(page, source.replace("LDOU  u,a,TIP", "LDUO  u,a,TIP"))
    assert page.text_content(".underlined.error") == "LDUO"
    assert "hint: did you mean" in page.text_content(".cm-line:has-text('LDUO') + .remark")
    assert "Q.mms:" in page.inner_text("#problem")

    edited = source.replace("LDOU  u,a,TIP", "LDOU  u,a,TIP\n LDOU u,a,TIP")
    type_program(page, edited)
    assert page.text_content("#outcome") == "✗ This run fails"
    page.click("#outcome")
    assert f"BOUND BROKEN: {count('Q', 'pi').mems + len(PI)} mems" in page.text_content("#detail")

    page.reload()
    with page.expect_download() as download:
        settled(page).click("#save-source")
    assert (download.value.suggested_filename, download.value.path().read_text()) == (
        "Q.mms",
        edited,
    )
    assert builtin_programs()["Q"].read_text("utf-8") == source
    page.click("#revert")
    assert mems(page) == count("Q", "pi").mems


def test_each_kind_of_input_is_chosen_or_typed_and_the_page_is_saved(page, tmp_path):
    page.select_option("#examples", "cycle(6)")
    assert mems(page) == count("Q", "cycle(6)").mems
    page.select_option("#programs", "insertion")
    settled(page).fill("#input", "3 1 2")
    assert mems(page) == count("insertion", [3, 1, 2]).mems
    with page.expect_download() as download:
        page.click("#save-page")
    download.value.save_as(saved := tmp_path / download.value.suggested_filename)
    page.goto(f"{saved.as_uri()}#t=end")
    assert page.locator(".element .value").all_text_contents() == ["1", "2", "3"]
    assert page.locator("#toolbar, .cm-editor").count() == 0


def test_a_witness_of_check_or_prove_loads_straight_into_the_page(page):
    page.fill("#own-bound", "m+n")
    settled(page).click("#prove")
    page.wait_for_selector("#witness:has-text('now in the page')")
    assert "BOUND BROKEN" in settled(page).text_content("#detail")
    assert len(arcs(page)) < len(PI)
    assert page.inner_text("#verdict-text").startswith("REFUTED")
    page.keyboard.press("Escape")
    assert not page.is_visible("#verdict")
    page.click("#undo")
    assert arcs(page) == named(PI)

    page.fill("#own-bound", "")
    source = builtin_programs()["Q"].read_text("utf-8")
    type_program(page, source.replace("STCO  0,w,MARK", "SWYM  0"))
    page.click("#check")
    page.wait_for_selector("#witness:has-text('now in the page')")
    assert "WRONG ANSWER" in settled(page).text_content("#detail")
    assert "MARK(0) was read before it was ever written" in page.text_content("#caveats")
    assert page.locator("#vertices .vertex").count() == 1
    shown = page.inner_text("#verdict")
    assert "FAILED" in shown and "--witness" not in shown and len(shown.splitlines()) < 25


def test_a_runaway_leaves_the_page_usable_and_a_check_can_be_stopped(page):
    page.click("#check")
    page.click("#close-verdict:text('Stop')")
    type_program(page, " LOC #100\nMain ADD $1,$1,1\n JMP Main\n")
    page.keyboard.press("End")
    assert "the program goes on" in page.text_content("#detail")
    page.click("#revert")
    assert mems(page) == count("Q", "pi").mems
    assert not page.is_visible("#verdict")


def test_too_large_a_request_is_refused_in_words(page):
    page.eval_on_selector(  # the field is hidden meanwhile, so that its text is not laid out
        "#own-bound",
        """(field, count) => Object.assign(field, {hidden: true, value: "≤".repeat(count)})
            .dispatchEvent(new Event("input"))""",
        serving.MOST_REQUEST_BYTES // 3 + 1,
    )
    assert "at most 1,048,576 bytes" in settled(page).text_content("#problem")
    page.eval_on_selector("#own-bound", "(f) => Object.assign(f, {value: '?', hidden: false})")
    page.fill("#own-bound", "")
    assert mems(page) == count("Q", "pi").mems


def test_the_list_begins_with_the_first_programs_and_the_down_arrow_goes_on_through_it(page):
    groups = page.locator("#programs optgroup")
    assert groups.first.locator("option").all_text_contents() == list(FIRST_WEEK)
    page.select_option("#programs", "hello")
    page.focus("#programs")
    for name in FIRST_WEEK[1:3]:
        page.keyboard.press("ArrowDown")
        assert settled(page).input_value("#programs") == name

    page.select_option("#programs", "Q")
    settled(page).focus("#examples")
    inputs = set()
    for _ in range(2):
        page.keyboard.press("ArrowDown")
        inputs.add(settled(page).input_value("#input"))
    assert len(inputs - {"pi"}) == 2


def test_a_new_line_begins_where_a_label_goes_but_an_opcode_and_tab_reach_their_columns(page):
    type_program(page, "")
    page.click(".cm-content")
    for key in "\tLOC\t#100\nMain\tSWYM\nSET\t$1,0\nTRAP  0,Halt,0":
        page.keyboard.press("Tab" if key == "\t" else key)
    assert editor_text(page).splitlines() == [
        "        LOC   #100",
        "Main    SWYM",
        "        SET   $1,0",
        "        TRAP  0,Halt,0",
    ]
    assert not settled(page).is_visible("#problem")

    type_program(page, "Main  SET $1,1  a comment\n")
    page.focus(".cm-content")
    page.keyboard.press("Tab")
    assert editor_text(page).endswith("\n" + " " * len("Main  "))


def test_keys_go_to_the_search_box_and_in_present_not_to_the_editor(page):
    page.click(".cm-content")
    page.keyboard.press("Control+f")
    page.keyboard.type("psi m")
    assert page.input_value(".cm-search [name=search]") == "psi m"
    page.keyboard.press("Escape")
    page.click("#present")
    page.click(".cm-line >> nth=-1")
    page.keyboard.press("PageDown")
    page.keyboard.press("b")  # a clicker's key for a blank screen
    assert page.input_value("#time") != "0" and page.is_disabled("#revert")
    page.dblclick(".cm-line.current")
    page.keyboard.press("b")
    assert page.is_enabled("#revert")


def test_a_breakpoint_moves_with_its_line_and_an_opcode_explains_itself(page):
    type_program(page, " LOC #100\nMain SET $1,7\n DIVU $1,$1,2\n TRAP 0,Halt,0")
    page.click(".cm-lineNumbers :text-is('3')")
    page.click(".cm-line >> nth=1")
    page.keyboard.type("\n SWYM")
    page.keyboard.press("Escape")
    settled(page).click("#continue")
    page.wait_for_selector(".cm-line.next:has-text('DIVU')")
    page.hover(".tok-keyword:text('DIVU')")
    assert "60 oops" in page.inner_text("#tip")
    page.hover(".cm-line.next .tok-atom >> nth=0")
    assert page.inner_text("#tip") == "$1 holds 7"


def test_the_library_is_listed_under_the_editor_while_the_run_is_in_it(page):
    source = " LOC #100\nMain PUSHJ $0,PrintInt\n TRAP 0,Halt,0\n"
    type_program(page, source)
    page.keyboard.press("l")
    assert not page.is_visible("#source")
    page.keyboard.press("ArrowRight")
    assert "PrintInt" in page.inner_text(".line.next")
    assert "PUSHJ" in page.inner_text(".cm-line.current")
    page.click(".line.next button.place")
    page.keyboard.press("u")
    page.wait_for_selector("#source", state="hidden")
    type_program(page, source + "% edited while a breakpoint is in the library")
    assert page.is_enabled("#revert")


def test_a_program_and_an_input_are_opened_from_files_as_windows_saves_them(page):
    source = "% é\n" + builtin_programs()["D"].read_text("utf-8")
    choose_file(page, lambda: page.click("#open"), "my.mms", source.replace("\n", "\r\n"), "utf-16")
    page.wait_for_selector("#programs option[value='my.mms']", state="attached")
    assert mems(page) == count("D", "pi").mems and editor_text(page).startswith("% é\n%")

    def from_file():
        page.focus("#examples")
        page.keyboard.press("End")

    choose_file(page, from_file, "g.csv", "from,to\r\nx,y\r\n", "utf-8-sig")
    page.wait_for_selector("#arcs title:text('x → y')", state="attached")
    choose_file(page, lambda: page.click("#open"), "my.mmo", "\x98\x09\x01\x01", "latin-1")
    page.wait_for_selector("#notice:has-text('an object file cannot be edited')")


def test_a_written_proof_is_folded_until_it_is_clicked(page):
    source = " LOC #100\nMain TRAP 0,Halt,0\n%! proof\n% its last line\n"
    choose_file(page, lambda: page.click("#open"), "proved.mms", source, "utf-8")
    page.wait_for_selector(".cm-line:has-text('Main TRAP')")
    assert "its last line" not in editor_text(settled(page))
    page.click(".cm-foldPlaceholder")
    assert editor_text(page) == source
