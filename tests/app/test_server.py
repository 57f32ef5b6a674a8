"""Whom the server answers, and what it leaves behind."""

import http.client
import json
import signal
import sys
import urllib.request

import pytest
import serving
from helpers import python
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect


@pytest.fixture
def address(served):
    return served.address


def ask(address, method="GET", path="/", **headers):
    connection = http.client.HTTPConnection(address.removeprefix("http://"), timeout=30)
    connection.request(method, path, headers={name.replace("_", "-"): value for name, value in headers.items()})
    return connection.getresponse()


def socket(address, origin):
    return connect(f"{address.replace('http', 'ws')}/websocket/", origin=origin, proxy=None)


def test_only_its_own_page_is_answered(address):
    assert address.startswith("http://127.0.0.1:")
    assert "default-src 'self'" in ask(address).getheader("content-security-policy")
    assert ask(address, host=address.replace("http://127.0.0.1", "localhost")).status == 200
    refused = [
        ask(address, host="elsewhere.example"),
        ask(address, origin="http://elsewhere.example"),
        ask(address, "POST", "/upload"),
        ask(address, "POST", "/upload", origin="null"),
        ask(address, "POST", "/upload", origin=address, x_visit="a guess", x_name="a.csv"),
        ask(address, "POST", "/session/any/upload/1", origin=address),
    ]
    assert [answer.status for answer in refused] == [403] * len(refused)
    for origin in (None, "http://elsewhere.example", "http://127.0.0.1:1"):
        with pytest.raises(InvalidStatus, match="403"), socket(address, origin):
            pass


def test_an_upload_is_taken_as_in_the_first_release_and_refused_unread_if_too_large(address):
    with socket(address, address) as own:
        own.send(json.dumps({"method": "init", "data": {"hello": "new"}}))
        token = next(
            news["token"]
            for message in own
            if "token" in (news := json.loads(message).get("custom", {}).get("vitreus", {}))
        )
        answer = ask(
            address, "POST", "/upload", origin=address, x_visit=token, x_name="a.csv", content_length=str(10**9)
        )
        assert "over the 200 MB" in json.load(answer)["problem"]
        sent = urllib.request.Request(
            f"{address}/upload", b"length,age\n300,2\n", {"origin": address, "x-visit": token, "x-name": "a.csv"}
        )
        assert json.load(urllib.request.build_opener(urllib.request.ProxyHandler({})).open(sent)) == {}


@pytest.mark.skipif(sys.platform == "win32", reason="It sends POSIX signals.")
def test_stopping_removes_its_temporary_folder(tmp_path, served):
    with serving.app(tmp_path) as (address, own, process):
        assert own.startswith(f"{address}/?token=")
        assert own.partition("=")[2] not in served.own + ask(address).read().decode()
        taken = python(
            f"import sys; from vitreus.cli import main; sys.argv[1:] = ['app', '--port', '{address.split(':')[2]}']; "
            f"main()"
        )
        assert (taken.returncode, "is in use" in taken.stderr) == (2, True)
        assert ask(address).status == 200
        process.send_signal(signal.SIGINT)
        assert process.wait(20) == 0
    assert not list(tmp_path.iterdir())


def test_without_the_extra_it_says_what_to_install():
    answer = python(
        "import sys; sys.modules['shiny'] = None; from vitreus.cli import main; sys.argv[1:] = ['app']; main()"
    )
    assert (answer.returncode, 'pip install ".[app]"' in answer.stderr) == (2, True)
