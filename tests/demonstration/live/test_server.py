"""The server of `mmix demo --serve`, and its jobs. Each test run starts its own server."""

import http.client
import json
import os
import re
import socket
import subprocess
import sys

import pytest

from mmix import InputError
from mmix.demonstration.live import jobs
from mmix.demonstration.live import server as serving
from mmix.demonstration.live.jobs import Jobs, Settings
from mmix.demonstration.live.start import start_server
from mmix.demonstration.live.worker import Worker
from mmix.library import builtin_programs
from tests.conftest import ROOT


def test_a_page_of_another_origin_cannot_use_the_server_even_with_the_token(context, server):
    """localhost and 127.0.0.1 reach this same server, but to a browser they are two origins."""
    other = context.new_page()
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
    connection = http.client.HTTPConnection(*server.server_address, timeout=120)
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
        ({"path": "/demo"}, 404),
        ({"method": "GET", "path": "/", "body": None}, 403),
    ],
)
def test_only_the_pages_own_requests_are_answered(server, request_, status):
    assert ask(server, **request_)[0] == status


def test_on_port_80_the_host_may_leave_out_the_port(server, monkeypatch):
    monkeypatch.setattr(server, "port", 80)  # it goes on listening where it was
    assert ask(server, Host="127.0.0.1", Origin="http://127.0.0.1")[0] == 200
    assert ask(server, Host="localhost:80")[0] == 200
    assert ask(server, Host="127.0.0.1:81")[0] == 403


@pytest.mark.parametrize("depth", [300, 600, 900, 100_000])
def test_deeply_nested_json_gets_an_answer(server, depth):
    body = json.dumps(request()).replace('"places": []', f'"places": {"[" * depth}{"]" * depth}')
    assert "error" in json.loads(ask(server, path="/run", body=body)[1])


def test_the_server_is_on_loopback_and_serves_no_files(server):
    assert server.socket.getsockname()[0] == "127.0.0.1"
    assert ask(server, "GET", f"/../README.md?token={server.token}", None)[0] == 404


def request(name="T", source=None, **texts):
    source = source or builtin_programs()[name].read_text("utf-8")
    usual = {"bound": "", "garbage": "noise", "places": [], "undirected": False}
    return {"name": name, "source": source, "texts": texts, "own": False, "ended": True, **usual}


def run(request, doer=None):
    return json.loads((doer or Jobs()).do("run", json.dumps(request).encode()))


def status(answer):
    return answer["data"]["run"]["ending"]["status"]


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
    answers = [json.dumps(run(each), ensure_ascii=False) for each in requests]
    assert not re.search("271828|314159", "".join(answers))
    assert "may not load Python" in answers[3] and not (tmp_path / "loaded").exists()
    assert "Fopen on 3 returns −1" in answers[4]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (request(graph="complete(9000)"), "n = 9,000 is too large for a page"),
        (request(graph="uniform(10,20"), "write uniform(n,m,seed)"),
        (request(graph="uniform(10,20,1) x"), "not a complete call"),
        (request(graph="uniform(10,20,1)\na b"), "not a complete call"),
        (request(graph="uniform[10,20]"), "not a complete call"),
        (request(graph="path 6"), "write path(n)"),
        (request(graph="unifrom(10,20"), "did you mean `uniform`?"),
        (request("insertion", array="permutation(10,1"), "not a complete call"),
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
    assert message in run(given)["error"]


def test_of_a_run_that_may_never_end_only_the_beginning_is_saved(monkeypatch):
    monkeypatch.setattr(jobs, "BEGINNING", 100)
    counting = request("new.mms", " LOC #100\nMain ADD $1,$1,1\n JMP Main\n")
    saved = json.loads(Jobs().do("page", json.dumps(counting | {"view": {"unfinished": True}})))
    assert saved["name"] == "new.html" and "stops after 100 instructions" in saved["page"]


def test_an_error_is_not_pushed_out_of_sight_by_warnings():
    error = run(request("new.mms", " LOC #100\nSET $1,1\nMain JMP Nowhere\n"))["error"]
    assert 0 < error.index("error:") < error.index("warning:")


def test_the_io_library_comes_when_a_program_calls_it():
    source = " LOC #100\nMain PUSHJ $0,ReadInt\n SET $1,$0\n PUSHJ $0,PrintHex\n TRAP 0,Halt,0\n"
    assert run(request("new.mms", source, text="255"))["data"]["run"]["transcript"][-1][0] == "#ff"
    slip = run(request("new.mms", source.replace("SET", "STE")))
    assert [each["line"] for each in slip["diagnostics"]] == [3]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_a_job_that_needs_too_much_memory_is_refused_and_the_next_is_done():
    worker = Worker(Settings(), 120, 16 << 20)
    try:
        greedy = request(graph="complete(1500)")
        assert "more memory than the page may use" in run(greedy, worker)["error"]
        assert "did you mean" in run(request(graph="whirlpol"), worker)["error"]
    finally:
        worker.close()


def test_a_job_that_takes_too_long_is_stopped_and_the_next_is_done(server, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(server.runs, "_seconds", 0)
        assert "was stopped" in run(request(graph="whirlpool"), server.runs)["error"]
    assert status(run(request("Q"), server.runs)) == "good"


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
    path = str((tmp_path / "mine.mms").resolve())
    assert ["Your own", path, builtin_programs()["Q"].read_text("utf-8")] in data["programs"]
    assert data["start"]["inputs"]["graph"].endswith("x y\n")
