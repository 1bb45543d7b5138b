"""`mmix demo --serve`, in a real browser, against a server that each test run starts for itself."""

import http.client
import json
import os
import re
import socket
import subprocess
import sys
import threading
from contextlib import contextmanager

import pytest

from mmix import Graph, InputError, count, load_graph
from mmix.demonstration.live import server as serving
from mmix.demonstration.live.jobs import Settings, do_job
from mmix.demonstration.live.start import start_server
from mmix.demonstration.live.worker import Worker
from mmix.library import builtin_programs
from tests.conftest import ROOT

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


@contextmanager
def running(*arguments, **options):
    with start_server(*arguments, port=0, **options) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


@pytest.fixture(scope="module")
def server():
    with running("Q", first=1000) as server:
        yield server


@pytest.fixture(scope="module")
def live_tab(browser, server):
    """One tab, with its script errors and its requests to any address but the server's."""
    context = browser.new_context(viewport={"width": 1366, "height": 768}, reduced_motion="reduce")
    page, complaints = context.new_page(), []
    page.set_default_timeout(120_000)
    page.on("pageerror", lambda error: complaints.append(str(error)))
    own = (f"http://127.0.0.1:{server.port}/", "blob:", "file:")
    page.on(
        "request", lambda request: request.url.startswith(own) or complaints.append(request.url)
    )
    yield page, complaints
    context.close()


@pytest.fixture
def page(live_tab, server):
    """The live page, with nothing kept from before. The test fails on any complaint."""
    page, complaints = live_tab
    complaints.clear()
    page.goto(f"http://127.0.0.1:{server.port}/")  # refused, but of the same origin
    page.evaluate("localStorage.clear()")
    page.goto(server.address)
    yield settled(page)
    assert complaints == []


def settled(page):
    page.wait_for_selector("body:not(.busy)")
    return page


def mems(page):
    return int(settled(page).text_content("#outcome").partition("μ")[0].replace(",", ""))


def arcs(page):
    return sorted(settled(page).locator("#arcs title").all_text_contents())


def named(pairs):
    return sorted(f"{tail} → {tip}" for tail, tip in pairs)


def type_program(page, source):
    page.click(".cm-content")
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.insert_text(source)
    page.keyboard.press("Escape")
    settled(page)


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
    assert page.text_content(".cm-lintRange-error") == "LDUO"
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
    page.click("#close-verdict")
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


def test_a_runaway_leaves_the_page_usable_and_a_check_can_be_stopped(page):
    page.click("#check")
    page.click("#close-verdict:text('Stop')")
    type_program(page, " LOC #100\nMain ADD $1,$1,1\n JMP Main\n")
    page.keyboard.press("End")
    assert "repeats a loop of 2 instructions in lines 2 to 3" in page.text_content("#detail")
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


def test_a_page_of_another_origin_cannot_use_the_server_even_with_the_token(live_tab, server):
    """localhost and 127.0.0.1 reach this same server, but to a browser they are two origins."""
    other, _ = live_tab
    other.route(
        "http://localhost:*/other",
        lambda route: route.fulfill(body="<p>", content_type="text/html"),
        times=1,
    )
    other.goto(f"http://localhost:{server.port}/other")
    outcome = other.evaluate(
        """([address, token]) => fetch(address, {method: "POST", body: "{}",
            headers: {Authorization: `Bearer ${token}`}})
            .then(() => "answered", () => "refused")""",
        [f"http://127.0.0.1:{server.port}/stop", server.token],
    )
    assert outcome == "refused"
    assert other.goto(f"http://127.0.0.1:{server.port}/").status == 403
    assert "token" in other.text_content("body")


def ask(server, method="POST", path="/stop", body="{}", **headers):
    """A request to our own server, whatever its headers say."""
    headers = {"Authorization": f"Bearer {server.token}", **headers}
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=120)
    connection.request(method, path, body, {k.replace("_", "-"): v for k, v in headers.items()})
    response = connection.getresponse()
    return response.status, response.read().decode()


@pytest.mark.parametrize(
    ("request_", "status"),
    [
        ({}, 200),
        ({"Authorization": ""}, 403),
        ({"Authorization": "Bearer wröng"}, 403),
        ({"Host": "elsewhere.invalid"}, 403),
        ({"Host": "127.0.0.1"}, 403),
        ({"Origin": "http://elsewhere.invalid"}, 403),
        ({"Origin": "null"}, 403),
        ({"body": "", "Content_Length": str(serving.MOST_REQUEST_BYTES + 1)}, 413),
        ({"body": "", "Content_Length": "-1"}, 411),
        ({"body": "[" * 100_000}, 400),
        ({"path": "/demo"}, 404),
        ({"method": "GET", "path": "/", "body": None}, 403),
    ],
)
def test_only_the_pages_own_requests_are_answered(server, request_, status):
    assert ask(server, **request_)[0] == status


def test_the_server_is_on_loopback_and_serves_no_files(server):
    assert server.socket.getsockname()[0] == "127.0.0.1"
    assert ask(server, "GET", f"/../README.md?token={server.token}", None)[0] == 404


def request(name="T", source=None, **texts):
    source = source or builtin_programs()[name].read_text("utf-8")
    usual = {"bound": "", "garbage": "noise", "places": [], "undirected": False}
    return {"name": name, "source": source, "texts": texts, **usual}


def test_nothing_in_a_request_opens_a_file_or_loads_python(tmp_path):
    (notes := tmp_path / "notes.txt").write_text("271828 314159\n")
    (tmp_path / "own.py").write_text(f"open({str(tmp_path / 'loaded')!r}, 'w')")
    opens = (
        f' LOC Data_Segment\n GREG @\nA OCTA Name,TextRead\nName BYTE "{notes}",0\n LOC #100\n'
        f'# 1 "{notes}"\nMain LDA $255,A; TRAP 0,Fopen,3; TRAP 0,Halt,0\n'
    )
    loads = request()["source"].replace("%! computes", f"%! computes {tmp_path}/own.py")
    requests = [
        request(graph=str(notes)),
        request("insertion", array=str(notes)),
        request("Euclid", integers=str(notes)),
        request(source=loads) | {"problem": str(tmp_path / "own.py")},
        request("mine.mms", opens),
    ]
    answers = [json.dumps(do_job("run", each, Settings()), ensure_ascii=False) for each in requests]
    assert not re.search("271828|314159", "".join(answers))
    assert "may not load Python" in answers[3] and not (tmp_path / "loaded").exists()
    assert "Fopen on 3 returns −1" in answers[4]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (request(graph="complete(9000)"), "n = 9,000 is too large for a page"),
        (request(graph="path(301)"), "a page can show 300 vertices"),
        (request(graph="whirlpol"), "did you mean `whirlpool`?"),
        (request(graph="whirlpol\n"), "did you mean `whirlpool`?"),
        (request(graph="g.txt"), "the page cannot open files"),
        (request("insertion", array="C:\\data\\keys"), "the page cannot open files"),
        (request(graph=" "), "there is no input"),
        (request(graph={"names": ["a"], "arcs": [[0, 0, "far"]]}), "must be an integer"),
        (request(graph={"names": ["a"], "arcs": [[0, 1, "1"]]}), "less than n = 1"),
        (request() | {"bound": "5q"}, "q"),
        ([], "not a request"),
    ],
)
def test_bad_input_gets_a_message(given, message):
    assert message in do_job("run", given, Settings())["error"]


def test_the_io_library_comes_when_a_program_calls_it():
    source = " LOC #100\nMain PUSHJ $0,ReadInt\n SET $1,$0\n PUSHJ $0,PrintHex\n TRAP 0,Halt,0\n"
    assert ("#ff", "out") in do_job("run", request("new.mms", source, text="255"), Settings())[
        "data"
    ]["values"]
    slip = do_job("run", request("new.mms", source.replace("SET", "STE")), Settings())
    assert [each["line"] for each in slip["diagnostics"]] == [3]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_a_job_that_needs_too_much_memory_is_refused_and_the_next_is_done():
    worker = Worker(Settings(), 120, 16 << 20)
    try:
        greedy = request(graph="complete(1500)")
        assert "more memory than the page may use" in worker.do("run", greedy)["error"]
        assert worker.do("run", request("Euclid"))["data"]["ending"]["status"] == "good"
    finally:
        worker.close()


def test_a_job_that_takes_too_long_is_stopped_and_the_next_is_done(server, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(server.runs, "_seconds", 0)
        assert "was stopped" in server.runs.do("run", request(graph="whirlpool"))["error"]
    assert server.runs.do("run", request("Q"))["data"]["ending"]["status"] == "good"


def test_a_port_that_is_taken_and_a_program_that_is_missing_are_refused():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="--port"):
        start_server(port=taken.getsockname()[1])
    with pytest.raises(InputError, match="no such source file"):
        start_server("missing.mms")


def test_the_command_prints_its_address_and_starts_with_the_files_that_it_was_given(tmp_path):
    (tmp_path / "mine.mms").write_bytes(
        builtin_programs()["Q"].read_bytes().replace(b"\n", b"\r\n")
    )
    (tmp_path / "g.csv").write_text("from,to\nx,y\n")
    command = [sys.executable, "-m", "mmix", "demo", "--serve", "mine", "g.csv", "--port", "0"]
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    with subprocess.Popen(
        command, cwd=tmp_path, env=environment, stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            port, path = re.search(
                r"http://127.0.0.1:(\d+)(/\?token=\S+)", process.stdout.readline()
            ).groups()
            connection = http.client.HTTPConnection("127.0.0.1", int(port), timeout=120)
            connection.request("GET", path)
            html = connection.getresponse().read().decode()
        finally:
            process.terminate()
    data = json.loads(re.search(r'id="data">(.*?)</script>', html)[1])
    assert ["Your own", "mine.mms", builtin_programs()["Q"].read_text("utf-8")] in data["programs"]
    assert data["start"]["inputs"]["graph"].endswith("x y\n")
