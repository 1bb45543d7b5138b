"""The live page loses no work and hides none: in two tabs, beside a file, or after an upgrade."""

import json

import pytest

from mmix.demonstration.live.start import start_server
from tests.demonstration.live.conftest import (
    editor_text,
    new_tab,
    output,
    printing,
    serving,
    settled,
    type_program,
)

# As the release 04f6e99 left it in Chromium, under the key "mmix demo " and the file's path.
OLD_RECORD = (
    '{"id":"1d96fde3a494e6fa","name":"Q","sources":{"mine.mms":"% edited in the browser\\n LOC '
    '#100\\nMain TRAP 0,Halt,0\\n","new.mms":"% naïve ≤ new\\n LOC #100\\nMain TRAP 0,Halt,0\\n"},'
    '"bounds":{"mine.mms":"","Q":"9m+9n"},"input":{"texts":{"text":"","graph":"a b\\nb c\\n"},'
    '"places":[["a",30,30],["b",122,30],["c",214,30]],"undirected":false,"garbage":"noise"}}'
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("work").resolve()


@pytest.fixture(scope="module")
def server(folder):
    (folder / "mine.mms").write_text(printing("first"))
    (folder / "g.txt").write_text("x y\n")
    with serving(start_server(str(folder / "mine.mms"), str(folder / "g.txt"), port=0)) as server:
        yield server


@pytest.fixture(autouse=True)
def file(folder):
    (folder / "g.txt").write_text("x y\n")
    (path := folder / "mine.mms").write_text(printing("first"))
    return path


def own_programs(page):
    """The text of each of the user's own programs, by its entry in the list."""
    texts = {}
    for entry in page.locator("optgroup[label='Your own'] option").all_text_contents():
        page.select_option("#programs", label=entry)
        texts[entry] = editor_text(page)
    return texts


def test_two_tabs_that_write_one_program_each_keep_their_own(context, server, page):
    other = new_tab(context, server.address)
    for tab, text in ((page, "one"), (other, "two")):
        type_program(tab, printing(text))
    third = new_tab(context, server.address)
    type_program(third, printing("three"))
    assert (
        "Another tab has changed" in other.wait_for_selector("#notice:has-text('(3)')").inner_text()
    )

    for tab, text in ((page, "one"), (other, "two"), (third, "three")):
        tab.reload()
        assert output(tab) == text
        tab.close()
    kept = own_programs(new_tab(context, server.address)).values()
    assert set(kept) >= set(map(printing, ("one", "two", "three")))


def test_two_tabs_keep_their_own_inputs(context, server, page):
    page.select_option("#programs", "Q")
    other = new_tab(context, server.address)
    settled(page).fill("#input", "path(3)")
    settled(page)
    other.fill("#input", "cycle(4)")
    settled(other)
    page.reload()
    assert settled(page).input_value("#input") == "path(3)"
    last = new_tab(context, server.address)
    latest = last.input_value("#input")  # that of whichever tab has saved last
    last.click("#undo")
    assert {latest, settled(last).input_value("#input")} == {"path(3)", "cycle(4)"}


def test_saving_the_program_or_the_input_runs_it_again(page, file):
    file.write_text(printing("second"))
    page.wait_for_selector(".cm-line:has-text('second')")
    assert output(page) == "second" and not page.is_visible("#notice")

    page.select_option("#programs", "Q")
    file.with_name("g.txt").write_text("elm oak\n")
    page.wait_for_selector("#arcs title:text('elm → oak')", state="attached")
    file.write_text(printing("third"))
    page.click("#notice :text('Show it')")
    assert output(page) == "third"


@pytest.mark.parametrize("is_open", [True, False])
def test_if_the_file_and_the_page_have_both_changed_it_asks_and_keeps_both(
    context, server, page, file, is_open
):
    type_program(page, printing("typed"))
    if not is_open:
        page.close()
    file.write_text(printing("saved"))
    page = page if is_open else new_tab(context, server.address)
    page.click("#notice button:text('mine.mms')")
    assert output(page) == "saved"
    texts = own_programs(page)
    assert (texts["mine.mms"], texts["mine (2).mms"]) == (printing("saved"), printing("typed"))

    page.click("#revert:text('Remove')")
    assert "mine (2).mms" not in page.inner_text("#programs")
    page.click("#notice :text('Undo')")
    assert output(page) == "typed" and file.read_text() == printing("saved")


def test_edits_that_are_saved_over_the_file_are_no_conflict(page, file):
    type_program(page, printing("typed"))
    file.write_text(printing("typed"))
    page.wait_for_selector("#revert:disabled")
    assert list(own_programs(page)) == ["mine.mms", "new.mms"] and not page.is_visible("#notice")


def test_work_that_the_earlier_release_kept_opens_whole(context, server, file):
    sources = json.loads(OLD_RECORD)["sources"]
    other_start = OLD_RECORD.replace("mine.mms", "D").replace("naïve", "other")
    page = context.new_page()
    page.goto(f"http://127.0.0.1:{server.port}/")  # refused, but of the same origin
    records = {f"mmix demo {file}": OLD_RECORD, "mmix demo T": other_start}
    page.evaluate("(records) => Object.assign(localStorage, records)", records)
    page.goto(server.address)
    assert editor_text(settled(page)) == sources["mine.mms"]
    page.click("#notice :text('My edits')")

    page.reload()
    wanted = [*sources.values(), sources["new.mms"].replace("naïve", "other"), printing("first")]
    assert sorted(own_programs(settled(page)).values()) == sorted(wanted)
    page.select_option("#programs", label="D (edited)")
    assert editor_text(page) == sources["mine.mms"]
    page.select_option("#programs", "Q")
    settled(page).click("#undo")
    assert settled(page).input_value("#input") == "a b\nb c\n"
    assert page.input_value("#own-bound") == "9m+9n"


def test_a_browser_that_keeps_nothing_still_edits_and_asks_before_leaving(context, server):
    context.add_init_script("Storage.prototype.setItem = () => { throw new Error('full'); }")
    page = new_tab(context, server.address)
    type_program(page, printing("typed"))
    assert output(page) == "typed" and page.evaluate("onbeforeunload !== null")
    assert list(own_programs(page)) == ["mine.mms (edited)", "new.mms"]
