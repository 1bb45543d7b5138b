"""The page, in a real browser. Every test also requires a silent console and no network."""

from itertools import pairwise

import pytest

from mmix import Graph, count, demo
from mmix.assembler import translate

# The text of the whole page, and the class of each element that has one.
STATE = """() => [document.body.innerText,
    [...document.querySelectorAll("main *:not(#graph)")]
        .map((e) => e.className.baseVal ?? e.className)]"""
PRESS = """([key, times]) => {
    for (let k = 0; k < times; k++) {
        document.body.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
    }
}"""
TABLE = """(id) => [...document.getElementById(id).rows]
    .map((row) => [...row.cells].map((c) => c.textContent))"""


def clock(page):
    return int(page.input_value("#time"))


def go_to(page, time):
    page.evaluate(
        """(time) => Object.assign(document.getElementById("time"), {value: time})
            .dispatchEvent(new Event("input"))""",
        time,
    )
    assert clock(page) == time


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def mems(page):
    return int(page.text_content("#costs .mems").removesuffix("μ").replace(",", ""))


def registers(page, group=""):
    cells = (texts(page, f".registers {group} {part}") for part in ("dt", "dd"))
    return list(zip(*cells, strict=True))


def advance_to(page, words):
    """Move on until the sentence has these words."""
    page.evaluate(
        """(words) => {
        const [sentence, time] = ["sentence", "time"].map((id) => document.getElementById(id));
        while (!sentence.textContent.includes(words) && time.value !== time.max) {
            document.getElementById("forward").click();
        }
    }""",
        words,
    )
    assert words in page.text_content("#sentence")


@pytest.mark.parametrize(
    ("name", "unit"),
    [("T", "step"), ("W", "mem"), ("T-recursive", "instruction"), (None, "instruction")],
)
def test_stepping_forward_and_then_back_restores_the_state(show, factorial, name, unit):
    page = show(name or factorial, name and "pi", at=f"t={150 if name else 3}&by={unit}")
    page.evaluate(PRESS, ["ArrowRight", 1])
    states = []
    for moves in (1, 2, 7):
        states.append(page.evaluate(STATE))
        page.evaluate(PRESS, ["ArrowRight", moves])
        assert page.evaluate(STATE) != states[-1]
    for moves in (7, 2, 1):
        page.evaluate(PRESS, ["ArrowLeft", moves])
        assert page.evaluate(STATE) == states.pop()


@pytest.mark.parametrize(
    ("name", "graph"), [("Q", "pi"), ("D", "pi"), ("T", "whirlpool"), ("W", "pi")]
)
def test_the_last_frame_equals_the_report_of_count(show, name, graph):
    page, report = show(name, graph, at="t=end"), count(name, graph).to_dict()
    assert clock(page) == report["instructions"]
    assert texts(page, "#costs b") == [f"{report['mems']:,}μ", f"{report['oops']:,}υ"]
    assert {row[0]: row[2] for row in page.evaluate(TABLE, "fields")} == {
        field: "{reads:,} + {writes:,}".format(**use) for field, use in report["fields"].items()
    }
    assert page.text_content("#claim") == "≤ {formula} = {value:,}".format(**report["bound"])
    assert "Answer verified. Bound holds" in page.text_content("#detail")
    result = report["result"]
    strong, weak = (
        [c.split()[1:] for c in texts(page, f"#{id} .chip")] for id in ("components", "weak")
    )
    assert sorted(strong) == sorted(result.get("strong", []))
    assert weak == result.get("weak", [])
    if name == "D":
        for order in ("preorder", "postorder"):
            assert texts(page, f"#{order} .name") == result[order]


def test_all_the_panels_show_one_moment_of_t(show):
    page = show("T", "pi", at="t=165&by=instruction")
    advance_to(page, "T6: 4 is new, so PARENT(4) ← 6")
    assert page.text_content(".line.current code").split() == ["STOU", "v,u,PARENT"]
    assert page.text_content("#step").startswith("T6. If u is new")
    assert sorted(texts(page, "#vertices .active .label")) == ["1", "3", "4", "6", "9"]
    assert sorted(texts(page, "#vertices .unseen .label")) == ["0", "5", "8"]
    assert texts(page, "#vertices .settled .label") == ["7"]
    assert texts(page, "#arcs .current title") == ["6 → 4"]
    assert texts(page, "#arcs .back title") == ["2 → 6", "2 → 3"]
    assert texts(page, "#arcs .cross text") == ["C"]
    table = page.evaluate(TABLE, "records")
    assert table[0] == ["", "ARCS", "PARENT", "ARC", "LINK", "REP"]
    assert table[8] == ["7", "Λ", "9", "?", "SENT", "SENT+7"]
    assert texts(page, "#records .write.latest") == ["6"]
    assert texts(page, "#records .cached") == ["3"]
    assert {("v", "6"), ("u", "4"), ("a", "Λ"), ("SINK", "2")} <= set(registers(page))
    assert texts(page, "#stacks figure:first-of-type li") == ["6", "1", "3", "9"]
    assert texts(page, "#stacks figure:last-child li") == ["2"]


def test_the_keys_move_by_instruction_by_mem_and_by_step(show):
    page = show("Q", "pi")
    page.keyboard.press("ArrowLeft")
    assert clock(page) == 0
    page.keyboard.press("ArrowRight")
    assert (page.text_content("#sentence .label"), mems(page)) == ("Q1: ", 10)
    page.keyboard.press("m")
    for expected in (11, 12):
        page.keyboard.press("PageDown")
        assert mems(page) == expected
    before = clock(page)
    page.keyboard.press("i")
    page.keyboard.press("ArrowLeft")
    assert (clock(page), mems(page)) == (before - 1, 11)
    page.keyboard.press("End")
    assert mems(page) == 3 * 21 + 5 * 10 - 2  # answer 5
    page.keyboard.press("Home")
    assert clock(page) == 0
    page.keyboard.press("g")
    assert not page.is_visible("#source")
    page.keyboard.press("?")
    assert page.is_visible("#keys")


def test_playing_goes_on_to_the_end_unless_it_is_paused(show):
    page = show("Q", "path(2)")
    page.select_option("#speed", "0.5")
    page.keyboard.press("Space")
    assert page.text_content("#play") == "Pause"
    page.wait_for_selector("#sentence .label")
    page.click("#play")
    assert page.text_content("#play") == "Play"
    page.evaluate(PRESS, ["+", 9])
    assert page.input_value("#speed") == "300"
    page.keyboard.press("Space")
    page.wait_for_selector("#detail.good")
    assert page.text_content("#play") == "Play"


def test_the_timeline_can_be_dragged_and_a_line_clicked(show):
    page = show("Q", "pi")
    box, end = page.locator("#time").bounding_box(), int(page.get_attribute("#time", "max"))
    page.mouse.move(box["x"] + 8, box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"], steps=2)
    page.mouse.up()
    assert abs(clock(page) - end / 2) < 5
    assert page.input_value("#clock") == f"{clock(page)}"
    page.click(".line:has-text('TRAP') .text")
    assert clock(page) == end


def test_the_fragment_links_to_a_moment(show):
    page = show("T", "pi")
    page.click("[data-unit=mem]")
    page.evaluate(PRESS, ["ArrowRight", 20])
    fragment, state = f"t={clock(page)}&by=mem", page.evaluate(STATE)
    page.wait_for_url(f"**/*#{fragment}")
    assert show("T", "pi", at=fragment).evaluate(STATE) == state
    for fragment, time in (("t=7", 7), ("t=-4&by=constructor", 0), ("t=9e9", 9), ("t=%", 0)):
        page.evaluate(
            "(f) => new Promise((done) => { onhashchange = () => done(); location.hash = f; })",
            fragment,
        )
        assert clock(page) == time


@pytest.mark.parametrize(
    ("graph", "size"), [("layers", (1920, 1080)), ("pi", (1366, 768)), ("layers", (1024, 768))]
)
def test_everything_is_on_one_screen(show, graph, size):
    page = show("W", graph, at="t=end", size=size)
    overflowing = page.evaluate(
        """() => [...document.querySelectorAll("html, .panel, #sentence, .scroll:not(#source)")]
            .filter((e) => e.scrollHeight > e.clientHeight + 2 || e.scrollWidth > e.clientWidth + 2)
            .map((e) => e.id || e.className || e.tagName)"""
    )
    assert overflowing == []
    assert page.locator("#graph").bounding_box()["height"] > size[1] / 4


@pytest.mark.parametrize("size", [(1920, 1080), (1366, 768)])
def test_presenting_keeps_the_weak_components_above_the_slider(show, size):
    page = show("W", "layers", at="t=end&present", size=size)
    last, panel = (page.locator(s).last.bounding_box() for s in ("#weak .chip", "#findings"))
    assert last["y"] + last["height"] < panel["y"] + panel["height"]
    assert panel["y"] + panel["height"] <= page.locator("footer").bounding_box()["y"]


def test_a_larger_screen_shows_more_lines_and_no_comment_is_cut(show):
    def lines_in_view(size):
        page = show("T", "pi", size=size)
        assert page.eval_on_selector("#source", "(e) => e.scrollWidth <= e.clientWidth")
        panel, line = (page.locator(s).first.bounding_box() for s in ("#source", ".line.runs"))
        return panel["height"] / line["height"]

    assert lines_in_view((1920, 1080)) > 1.4 * lines_in_view((1366, 768))


def test_a_written_proof_is_left_out_of_the_listing(show, program):
    page = show(program(" LOC #100\nMain TRAP 0,Halt,0\n%! proof\n%! at Main: 0 = 0\n"))
    assert texts(page, ".line .place") == ["1", "2"]


def test_states_and_kinds_differ_in_more_than_hue(show):
    page = show("T", "pi")
    lines = page.eval_on_selector_all(
        "#legend p:last-child .arc:not(.unvisited) .shaft",
        "(all) => all.map(getComputedStyle).map((s) => s.strokeWidth + s.strokeDasharray)",
    )
    assert len(set(lines)) == len(lines) == 5


def test_names_and_source_stay_text(show, program):
    names = ["</script><script>alert(1)", "<img src=x onerror=alert(2)>", "<!--", "$data &amp;"]
    graph = Graph.from_arcs(4, [(0, 1), (1, 0), (2, 3), (3, 3)], "</title><b id=planted>", names)
    comment = "</script><i id=planted> $title <!-- <script>"
    page = show(program("T", "Are we in the last component?", comment), graph, at="t=end")
    assert texts(page, "#vertices title") == names
    assert page.title() == page.text_content("h1") == "mine on </title><b id=planted>"
    assert comment in texts(page, "#source .comment")
    assert page.locator("#planted, img").count() == 0
    assert page.locator("script").count() == 5


def centre(page, selector):
    box = page.locator(selector).last.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def is_in_view(page, selector):
    """Whether there are such elements, and the centre of each is in the picture."""
    return page.eval_on_selector_all(
        selector,
        """(all) => {
            const {left, right, top, bottom} = document.getElementById("graph")
                .getBoundingClientRect();
            return all.length > 0 && all.map((e) => e.getBoundingClientRect())
                .map((r) => [r.x + r.width / 2, r.y + r.height / 2])
                .every(([x, y]) => left < x && x < right && top < y && y < bottom);
        }""",
    )


def test_a_large_graph_is_shown_close_up_and_can_be_followed_panned_and_zoomed(show):
    page = show("T", "whirlpool", at="t=3000")

    def size():
        return page.locator("#ring rect").bounding_box()["height"]

    assert size() > 35
    for time in (3200, 3400, 3600, 3800):
        go_to(page, time)
        assert is_in_view(page, "#ring rect")
    x, y = centre(page, "#ring rect")
    page.mouse.move(x, y)
    close = size()
    page.mouse.wheel(0, -100)
    page.wait_for_selector("#follow[aria-pressed=false]")
    assert (size(), *centre(page, "#ring rect")) == pytest.approx((1.3 * close, x, y), abs=1.5)
    page.mouse.down()
    page.mouse.move(x + 10, y - 10)
    page.mouse.up()
    assert centre(page, "#ring rect") == pytest.approx((x + 10, y - 10), abs=1.5)
    page.keyboard.press("0")
    assert is_in_view(page, "#vertices > *")
    assert texts(page, "#lens .label")[-1] == dict(registers(page))["v"]
    assert page.locator("#lens .round").last.bounding_box()["height"] > 20


# For each label: its words, and whether it leaves the picture or lies on an arc.
LABELS = """() => {
    const picture = document.getElementById("graph").getBoundingClientRect();
    const ink = [...document.querySelectorAll("#arcs .shaft")].flatMap((path) =>
        Array.from({length: 21}, (_, k) => path.getPointAtLength(k * path.getTotalLength() / 20)));
    return [...document.querySelectorAll("#tags tspan")].map((line) => {
        const [b, r] = [line.getBBox(), line.getBoundingClientRect()];
        const covers = (p) =>
            p.x > b.x && p.x < b.x + b.width && p.y > b.y + 2 && p.y < b.y + b.height - 2;
        const leaves = r.left < picture.left || r.right > picture.right || r.top < picture.top - 2;
        return [line.textContent, leaves || ink.some(covers)];
    });
}"""


def test_the_labels_of_w_are_whole_and_lie_on_no_arc(show):
    page, seen = show("W", "pi"), set()
    for time in range(100, 1100, 85):
        go_to(page, time)
        labels = page.evaluate(LABELS)
        assert [words for words, is_badly_placed in labels if is_badly_placed] == []
        seen.update(name for words, _ in labels for name in words.split())
    assert {"SETTLED", "PREV", "ROOT", "v"} <= seen <= set(dict(registers(page)))


def test_panels_fold_and_yield_their_room_and_presenting_has_large_type(show):
    page = show("T", "pi", at="t=200")

    def height(selector):
        return page.locator(selector).first.bounding_box()["height"]

    source, line = height("#source"), height(".line")
    page.click("#records-panel .fold")
    assert not page.is_visible("#records") and height("#source") > source
    page.click("#folded :text('Vertices')")
    assert page.is_visible("#records") and height("#source") == source
    page.keyboard.press("p")
    page.wait_for_url("**/*#t=200&present")
    assert height(".line") > 1.4 * line and not page.is_visible("#registers")
    assert page.text_content("#mems-so-far") == f"{mems(page)}μ"


def test_a_panel_that_would_stay_empty_is_left_out(show, program):
    page = show(program(" LOC #100\nMain SET $1,1\n TRAP 0,Halt,0\n"))
    assert [panel.get_attribute("id") for panel in page.locator(".panel:visible").all()] == [
        "source-panel",
        "registers-panel",
        "costs-panel",
    ]
    box = page.locator("#registers-panel").bounding_box()
    assert box["x"] + box["width"] > 1340


def test_an_array_is_drawn_as_bars_with_its_indices_its_heap_and_the_cell_just_written(show):
    page = show("heapsort", "[1,4,2,3]", at="by=instruction")
    advance_to(page, "H7: K[1] ← 4")
    assert texts(page, ".bars .element .value") == ["4", "4", "2", "3"]
    heights = [bar.bounding_box()["height"] for bar in page.locator(".element .bar").all()]
    assert heights[0] == heights[1] > heights[3] > heights[2]
    marks = [set(names.split()[1:]) for names in texts(page, ".element .indices")]
    assert marks == [{"i", "l"}, {"j"}, set(), {"r"}]
    assert page.locator(".element").first.locator(".write.latest").count() == 1
    assert texts(page, ".heap rect + text") == ["4", "4", "2", "3"]
    assert {("j [2]", "16"), ("r [4]", "32"), ("K", "1")} <= set(registers(page))


def test_keys_beside_a_huge_one_can_still_be_told_apart(show):
    page = show("insertion", (5, -3, 2**63 - 1, 1), at="t=end")
    assert texts(page, ".element .value") == ["−3", "1", "5", str(2**63 - 1)]
    heights = page.eval_on_selector_all(".element .bar", "(all) => all.map((e) => e.offsetHeight)")
    assert all(later - earlier > 20 for earlier, later in pairwise(heights))
    assert "heights by rank" in page.text_content(".bars h2")


def test_a_lecture_on_dijkstra_shows_the_distances_and_the_whole_of_the_current_line(show):
    graph = Graph.from_arcs(4, [(3, 0), (3, 1), (1, 0)], lengths=[70, 20, 5])
    page = show("Dijkstra", graph, at="t=60&by=instruction&present")
    advance_to(page, "D7")
    assert texts(page, "#badges tspan") == ["d=70", "d=20", "d=∞", "d=0"]
    assert texts(page, ".heap .distance") == ["d=20", "d=70"]
    assert texts(page, "#vertices .scanned .label") == ["3"]
    advance_to(page, "u ← H[2]")
    comment = page.locator(".line.current .comment")
    box, panel = comment.bounding_box(), page.locator("#source").bounding_box()
    assert comment.text_content() == "u has lost its place, at the end."
    assert box["x"] + box["width"] <= panel["x"] + panel["width"]
    heading, cells = (page.locator(f".arrays {part}").bounding_box() for part in ("h2", ".cells"))
    assert cells["y"] >= heading["y"] + heading["height"]
    page.keyboard.press("End")
    assert texts(page, "#badges tspan") == ["d=25", "d=20", "d=∞", "d=0"]


def test_arcs_show_their_lengths_and_accesses_their_hits_and_misses(show):
    graph = Graph.from_arcs(3, [(2, 0), (2, 1), (1, 0)], lengths=[70, 2**60 + 1, 5])
    page = show("Dijkstra", graph, cache="1K:1:1024", at="by=mem")
    assert texts(page, "#arcs text") == ["5", "70", str(2**60 + 1)]
    page.evaluate(PRESS, ["ArrowRight", 2])
    assert texts(page, "#sentence .cache") == ["miss", "hit"]
    assert "1 of 2 missed" in page.text_content("#caches")


def test_integers_are_shown_with_their_history(show):
    page = show("Euclid", "u=544,v=119", at="t=end")
    rows = ["u v", "544 119", "119 68", "68 51", "51 17", "17 0"]
    assert page.evaluate(TABLE, "history") == [row.split() for row in rows]
    assert "17" in page.text_content("#answer")
    assert page.text_content("#subtitle").startswith("Euclid's algorithm")


def test_caveats_stand_beside_the_verdict(show, program):
    page = show(program("Q", "%! computes", "% computes"), "pi", at="t=end")
    assert page.text_content("#detail").startswith("✓ Bound holds")
    assert page.inner_text("#caveats").startswith("No answer is verified")


def test_the_page_works_in_the_frame_of_a_notebook(tab):
    page, complaints = tab
    complaints.clear()
    page.goto("about:blank")
    page.set_content(demo("Q", "path(2)")._repr_html_())
    frame = page.frame_locator("iframe")
    frame.locator("#finish").click()
    assert "Answer verified" in frame.locator("#detail").text_content()
    assert complaints == []


def test_a_broken_bound_is_shown(show):
    page = show("Q", "pi", at="t=end", bound="3m")
    assert page.text_content("#claim") == "> 3m = 63"
    assert "BOUND BROKEN" in page.text_content("#detail.bad")


def test_an_empty_graph_can_be_shown(show):
    assert mems(show("T", Graph.from_arcs(0, []), at="t=end")) == 0


def test_any_program_shows_its_register_stack_memory_and_output(show, factorial):
    page = show(factorial, input=b"<b>hi</b>\n")
    advance_to(page, "call Fact with n = 1")
    assert texts(page, "#calls h3") == ["Fact", "Fact", "Fact", "Main"]
    assert texts(page, "#calls .register:first-child dd") == ["1", "2", "3", "1"]
    assert texts(page, "#calls .hole dt") == ["$2", "$2", "$2"]
    assert "$0 was the caller’s $3" in page.text_content("#calls")
    advance_to(page, "M₈[Result] ← 6")
    assert texts(page, "#memory .write span") == ["6"]
    assert page.text_content("#output .past") == ""
    page.click("#finish")
    assert texts(page, "#output .in") == texts(page, "#output .out") == ["<b>hi</b>\n"]
    assert texts(page, ".block:has-text('Buffer') .octets span")[:3] == ["'<'", "'b'", "'>'"]
    assert texts(page, "#costs b") == ["1μ", "81υ"]  # as MMIXware counts


def test_a_program_is_shown_up_to_its_fault(show, program):
    page = show(program(" LOC #100\nMain NEG $1,8\n LDO $2,$1,0\n TRAP 0,Halt,0\n"), at="t=end")
    assert page.text_content(".line.current .place") == "3"
    assert "this LDO is not allowed" in page.text_content("#sentence")
    assert "privileged instruction" in page.text_content("#detail.bad")
    page.keyboard.press("ArrowLeft")
    assert page.text_content("#sentence") == "Main: $1 ← −8."


def test_an_object_file_with_no_source_is_disassembled(show, tmp_path):
    path = tmp_path / "lost.mmo"
    path.write_bytes(translate(" LOC #100\nMain SET $1,5\n TRAP 0,Halt,0\n").object_file)
    page = show(path, at="t=1")
    assert page.text_content(".line.current code").split() == ["Main", "SETL", "$1,#5"]
