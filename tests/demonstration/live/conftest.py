"""A server of the live page, and a browser that has kept nothing."""

import threading
from contextlib import contextmanager

import pytest

from mmix.demonstration.live.start import start_server


@contextmanager
def serving(server):
    with server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield server
        finally:
            server.shutdown()


@pytest.fixture(scope="module")
def server():
    with serving(start_server("Q", port=0, first=1000)) as server:
        yield server


@pytest.fixture
def context(browser):
    """The test fails on a script's error, or on a request to anything but this computer."""
    context = browser.new_context(viewport={"width": 1366, "height": 768}, reduced_motion="reduce")
    context.set_default_timeout(120_000)
    complaints, own = [], ("http://127.0.0.1:", "http://localhost:", "blob:", "data:", "file:")
    context.on("weberror", lambda error: complaints.append(str(error.error)))
    context.on("request", lambda r: r.url.startswith(own) or complaints.append(r.url))
    yield context
    context.close()
    assert complaints == []


@pytest.fixture
def page(context, server):
    return new_tab(context, server.address)


def new_tab(context, address):
    page = context.new_page()
    page.goto(address)
    return settled(page)


def settled(page):
    page.wait_for_selector("body:not(.busy)")
    return page


def editor_text(page):
    """The lines that the editor shows, which are all those of a short program."""
    return "\n".join(page.locator(".cm-line").all_text_contents())


def type_program(page, source):
    page.click(".cm-content")
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.press("Delete")
    page.keyboard.insert_text(source)
    page.keyboard.press("Escape")
    settled(page)


def printing(text):
    """A program that prints this text."""
    return (
        f' LOC #100\nMain GETA $255,1F\n TRAP 0,Fputs,StdOut\n TRAP 0,Halt,0\n1H BYTE "{text}",0\n'
    )


def output(page):
    """What the whole run prints."""
    settled(page).click("#finish")
    return page.text_content("#output")


def choose_file(page, ask, name, text, encoding):
    with page.expect_file_chooser() as chooser:
        ask()
    chooser.value.set_files({"name": name, "mimeType": "", "buffer": text.encode(encoding)})
