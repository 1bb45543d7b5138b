"""`mmix demo --site`. The browser only ever opens sites that have their own copy of Pyodide."""

import base64
import json
import re
import zlib
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from click.testing import CliRunner

from mmix import run
from mmix.cli.demo import command
from mmix.demonstration.live.site import PYODIDE_VERSION, write_site
from mmix.library import FIRST_WEEK, builtin_programs
from tests.conftest import ROOT
from tests.demonstration.live.conftest import (
    editor_text,
    new_tab,
    output,
    printing,
    serving,
    settled,
    type_program,
)

PYODIDE = ROOT / "node_modules/pyodide"
MARKUP = "<img src=x onerror=alert(1)>"


class PlainHandler(SimpleHTTPRequestHandler):
    """Like an old web server, which knows the types of neither .mjs nor .wasm."""

    def guess_type(self, path):
        known = {"html": "text/html", "js": "text/javascript"}
        return known.get(path.rpartition(".")[2], "application/octet-stream")

    def log_message(self, *arguments):
        pass


def page_data(folder):
    return json.loads(
        re.search(r'id="data">(.*?)</script>', (folder / "index.html").read_text())[1]
    )


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The address of a site, which is not at the root of its server."""
    if not PYODIDE.is_dir():
        pytest.skip("Pyodide is not installed; `npm ci` installs it")
    root = tmp_path_factory.mktemp("www")
    write_site(root / "course", [*FIRST_WEEK, "Q"], PYODIDE)
    assert "http" not in page_data(root / "course")["site"]["worker"]
    handler = partial(PlainHandler, directory=root)
    with serving(ThreadingHTTPServer(("127.0.0.1", 0), handler)) as server:
        yield f"http://127.0.0.1:{server.server_address[1]}/course/"


def link(site, **shared):
    code = base64.urlsafe_b64encode(zlib.compress(json.dumps(shared).encode())).decode()
    return f"{site}#program={code.rstrip('=')}"


def test_a_student_runs_debugs_and_shares_programs_with_nothing_installed(context, site):
    page = new_tab(context, site)
    assert output(page) == run("hello").stdout.decode()
    page.select_option("#programs", "recursion")
    assert output(page) == "3628800\n"

    type_program(page, " LOC #100\nMain ADD $1,$1,1\n JMP Main\n")
    assert "running" in page.text_content("#outcome").lower()
    type_program(page, " LOC #100\nMain JMP (Nowhere+1)*4\n")
    assert "Nowhere" in page.text_content(".remark")
    type_program(page, builtin_programs()["Q"].read_text("utf-8"))
    assert "install mmix" in page.text_content("#problem")

    doubling = " LOC #100\nMain PUSHJ $0,ReadInt\n ADD $1,$0,$0\n PUSHJ $0,PrintInt\n TRAP 0 % ≤"
    type_program(page, doubling)
    page.fill("#input", "21")
    settled(page).click("#share")
    address = page.input_value("#link")
    type_program(page, printing(MARKUP))
    page.fill("#input", "")
    page.goto(address)
    page.wait_for_selector("#programs option[value='recursion.mms']", state="attached")
    assert editor_text(page) == doubling and output(page).endswith("42")
    page.select_option("#programs", "recursion")
    assert output(page) == MARKUP and page.locator("img[src=x]").count() == 0

    page.click("#recorded a:text('Q')")
    page.wait_for_selector("#title:text-is('Q on pi')")


def test_a_link_is_only_ever_text_and_a_damaged_one_is_refused(context, site):
    context.route("**/pyodide/*", lambda route: route.fulfill(status=404))  # it is not needed
    source = printing(MARKUP) + f"% {MARKUP}"
    page = new_tab(context, link(site, name=f"../{MARKUP}", source=source, input=MARKUP))
    assert editor_text(page) == source and page.input_value("#input") == MARKUP
    assert page.input_value("#programs") == f"{MARKUP}.mms"
    assert page.locator("img[src=x]").count() == 0

    whole = link(site, name="a", source=source, input="")
    too_large = link(site, name="a", source=" " * (2 << 20), input="")
    for address in (whole[:-9], too_large, link(site, name="a", source=7, input="")):
        page.goto(address)
        page.click("#notice:has-text('This link is damaged') button")
    assert editor_text(page) == source


def test_python_that_hangs_is_started_anew_and_one_that_cannot_load_is_reported(context, site):
    hanging = {"body": 'postMessage("{}")', "content_type": "text/javascript"}
    context.route("**/pyodide_worker.js*", lambda route: route.fulfill(**hanging), times=1)
    context.route("**/pyodide/*", lambda route: route.fulfill(status=404))
    page = context.new_page()
    page.clock.install()
    page.goto(site)
    for _ in range(1000):  # the limit counts from when the worker has started
        page.clock.fast_forward(21_000)
        if "was stopped" in page.text_content("#problem"):
            break
    type_program(page, printing("kept"))
    assert "gave status 404" in page.text_content("#problem")


def test_the_named_programs_are_the_examples_and_pyodide_is_pinned(tmp_path):
    (mine := tmp_path / "mine.mms").write_text("Main to be completed")
    arguments = ["--site", str(tmp_path / "site"), str(mine), "hello", "Euclid"]
    for _ in range(2):  # a site may be written over
        assert CliRunner().invoke(command, arguments).exit_code == 0
    data = page_data(tmp_path / "site")
    assert [id for _, id, _ in data["programs"]] == ["mine.mms", "hello", "new.mms"]
    assert data["site"]["recorded"] == [["Euclid", "recorded/Euclid.html"]]
    assert str(tmp_path) not in json.dumps(data)
    pinned = json.loads((ROOT / "package.json").read_text())["devDependencies"]["pyodide"]
    assert pinned == PYODIDE_VERSION and f"v{pinned}" in data["site"]["worker"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--site", ".", "hello"], "not part of a site"),
        (["--site", "new", "--pyodide", "."], "it has no pyodide.mjs"),
        (["--site", "new", "missing"], "no such source file"),
        (["--site", "new", "--serve"], "--serve does not go with --site"),
        (["T", "pi", "--pyodide", "."], "--pyodide goes with --site"),
    ],
)
def test_a_mistake_is_refused_and_nothing_is_written(tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    (index := tmp_path / "index.html").write_text("my home page")
    result = CliRunner().invoke(command, arguments)
    assert message in result.output + str(result.exception)
    assert list(tmp_path.iterdir()) == [index] and index.read_text() == "my home page"
