import asyncio
import re
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from http.cookiejar import CookieJar
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

import pytest
from bokeh.util.token import generate_jwt_token
from tornado.websocket import websocket_connect

from designlab.cli import designlab, main
from tests.browser.driver import free_port, serving


@pytest.mark.parametrize(("address", "cause"), [("127.0.0.1", "in use"), ("a..b", "no host")])
def test_a_place_that_cannot_be_served_at_is_refused(address, cause):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        flags = "--no-browser", "--address", address, "--port", str(taken.getsockname()[1])
        command = sys.executable, "-m", "designlab", "serve", *flags
        ended = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert ended.returncode == 2
    assert cause in ended.stderr and len(ended.stderr.splitlines()) == 1


SERVE = sys.executable, "-m", "designlab", "serve", "--no-browser"
LAB = (Path(__file__).parents[2] / "docs/lab.md").read_text("utf-8")
PASSWORD = "$HOME %TEMP% é "  # and the name of a file in the server's folder


class Visitor:
    def __init__(self):
        self._opener = build_opener(ProxyHandler({}), HTTPCookieProcessor(CookieJar()))

    def get(self, url, form=None, **headers):
        """The status, the last address and the page."""
        request = Request(url, form and urlencode(form).encode(), headers)
        try:
            answer = self._opener.open(request, timeout=120)
        except HTTPError as refusal:
            answer = refusal
        with answer:
            return answer.status, answer.url, answer.read().decode()

    def sign_in(self, url, password=PASSWORD):
        status, login, page = self.get(url)
        assert status == 200 and 'type="password"' in page
        return self.get(login, {"username": "visitor", "password": password})


def is_app(answer):
    return answer[0] == 200 and "Bokeh" in answer[2]


@pytest.fixture(scope="module")
def printed(tmp_path_factory):
    """The address that a server with every restriction prints."""
    (folder := tmp_path_factory.mktemp("lab")).joinpath(PASSWORD).write_text("notes")
    flags = "--password", PASSWORD, "--prefix", "doe", "--allow-host", "*.Lab.test:443"
    with serving(*SERVE, *flags, cwd=folder) as server:
        Visitor().get(server.url)
        yield re.search(r"http://\S+", server.log())[0]
        assert "Traceback" not in server.log(), server.log()


def test_the_printed_address_takes_the_password_as_it_is(printed):
    assert is_app(Visitor().sign_in(printed))
    assert is_app(Visitor().sign_in(printed.removesuffix("/") + "?n=7"))
    for wrong in PASSWORD.strip(), "notes", "":
        status, _, page = Visitor().sign_in(printed, wrong)
        assert status == 200 and 'type="password"' in page


def test_no_visitor_chooses_their_session(printed):
    assert is_app((visitor := Visitor()).sign_in(printed))
    assert visitor.get(f"{printed}?bokeh-session-id=shared")[0] == 403


def test_the_manuals_flags_sign_the_sessions_of_panel_serve():
    assert LAB.count("--session-ids signed") == LAB.count("panel serve app.py") > 0
    panel = sys.executable, "-m", "panel", "serve", "app.py", "--address", "127.0.0.1"
    with serving(*panel, "--session-ids", "signed", env={"BOKEH_SECRET_KEY": "k" * 32}) as server:
        assert is_app(Visitor().get(f"{server.url}/app"))
        assert Visitor().get(f"{server.url}/app?bokeh-session-id=shared")[0] == 403


def test_a_process_that_has_only_the_socket_names_no_other_host():
    """As with --num-procs, where another process may have served the page."""

    async def document(url):
        token = generate_jwt_token("tab")
        socket = await websocket_connect(url.replace("http", "ws"), subprotocols=["bokeh", token])
        greeting = [await socket.read_message() for _ in range(3)]
        assert "ACK" in greeting[0]
        for part in '{"msgid": "1", "msgtype": "PULL-DOC-REQ"}', "{}", "{}":
            await socket.write_message(part)
        parts = [await socket.read_message() for _ in range(3)]
        socket.close()
        return parts[-1]

    panel = sys.executable, "-m", "panel", "serve", "app.py", "--address", "127.0.0.1"
    with serving(*panel) as server, ThreadPoolExecutor() as thread:  # this one may have a loop
        asked = asyncio.wait_for(document(f"{server.url}/app/ws"), 90)
        reply = thread.submit(asyncio.run, asked).result()
    sheets = re.findall(r'"url": ?"([^"]*)"', reply)
    assert sheets and not any("//" in sheet for sheet in sheets)


def test_signing_out_asks_no_other_host_for_anything(printed):
    (visitor := Visitor()).sign_in(printed)
    status, _, page = visitor.get(f"{printed}logout")
    assert status == 200 and "signed out" in page and "//" not in page
    assert not is_app(visitor.get(printed))


@pytest.mark.parametrize("route", ["login", "ws", "static/js/bokeh.min.js"])
def test_only_the_allowed_hosts_are_answered(printed, route):
    def is_refused(host):
        return "--allow-host" in Visitor().get(printed + route, Host=host)[2]

    assert all(map(is_refused, ["other.test", "a.lab.test.other.test", "alab.test", "localhostx"]))
    assert not any(map(is_refused, ["room.lab.test", "ROOM.lab.test:80", "localhost:9", "[::1]"]))


def can_use_ipv6():
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        return False
    return True


@pytest.mark.skipif(not can_use_ipv6(), reason="this machine has no IPv6")
def test_it_serves_on_ipv6_and_by_default_answers_to_any_name():
    port = free_port()
    command = *SERVE, "--address", "::1", "--port", str(port)
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert (url := server.stdout.readline().split()[-1]) == f"http://[::1]:{port}"
            assert is_app(Visitor().get(url, Host="other.test"))
        finally:
            server.kill()


@pytest.mark.parametrize(("command", "expanded"), [("serve", False), ("compare", True)])
def test_windows_expands_file_names_and_no_password(monkeypatch, command, expanded):
    modes = {}
    monkeypatch.setattr(sys, "argv", ["designlab", command])
    monkeypatch.setattr(designlab, "main", lambda *_, **given: modes.update(given))
    with pytest.raises(SystemExit):
        main()
    assert modes["windows_expand_args"] == expanded
