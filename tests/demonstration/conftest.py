"""A real browser, and programs of a student's."""

import functools
import itertools
import shutil

import pytest

from mmix import demo
from tests.replay import conftest as replay

program = replay.program

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]

FACTORIAL = """\
% Stores the factorial of argc+2, and echoes a line.
         LOC   Data_Segment
         GREG  @
Result   OCTA  0
Buffer   OCTA  0,0
Room     OCTA  Buffer,16
         LOC   #100
Main     ADD   $3,$0,2
         PUSHJ $2,Fact
         STO   $2,Result
         LDA   $255,Room
         TRAP  0,Fgets,StdIn
         LDA   $255,Buffer
         TRAP  0,Fputs,StdOut
         TRAP  0,Halt,0
n        IS    $0
back     IS    $1
f        IS    $2
Fact     BZ    n,1F
         GET   back,rJ
         SUB   f+1,n,1
         PUSHJ f,Fact
         MUL   n,n,f
         PUT   rJ,back
         POP   1,0
1H       SET   n,1
         POP   1,0
"""


@pytest.fixture
def factorial(tmp_path):
    path = tmp_path / "factorial.mms"
    path.write_text(FACTORIAL)
    return path


@pytest.fixture(scope="package")
def browser():
    sync_api = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    names = ("chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        pytest.skip("there is no chromium on PATH")
    with sync_api.sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path, args=FLAGS)
        yield chromium
        chromium.close()


@pytest.fixture(scope="module")
def tab(browser):
    """One tab, offline, with what its console has complained of and what it has asked for."""
    page = browser.new_context(offline=True, reduced_motion="reduce").new_page()
    page.set_default_timeout(60_000)
    complaints = []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("dialog", lambda dialog: (complaints.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda r: r.is_navigation_request() or complaints.append(r.url))
    return page, complaints


@pytest.fixture(scope="module")
def page_file(tmp_path_factory):
    folder, numbers = tmp_path_factory.mktemp("pages"), itertools.count()

    @functools.cache
    def make(program, graph, **options):
        path = folder / f"{next(numbers)}.html"
        demo(program, graph, output=path, **options)
        return path

    return make


@pytest.fixture
def show(tab, page_file):
    """show("T", "pi", at="t=5") opens that page. The test fails if the console says anything."""
    page, complaints = tab
    complaints.clear()

    def open_page(program, graph=None, at="", size=(1366, 768), **options):
        address = page_file(program, graph, **options).as_uri()
        if page.url.startswith(address):  # or else only the fragment would change
            page.goto("about:blank")
        page.set_viewport_size({"width": size[0], "height": size[1]})
        page.goto(f"{address}#{at}" if at else address)
        return page

    yield open_page
    assert complaints == []
