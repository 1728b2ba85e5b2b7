import asyncio
import http.client
import json
import re
import socket
import time
from contextlib import suppress

import aiohttp
import pytest

from neurochair.core.errors import UserError
from neurochair.core.geometry import STOP, Pose
from neurochair.pipeline.config import Config
from neurochair.schemes.base import Screen
from neurochair_console.drive import Drive, Plan
from neurochair_console.server import Server
from support.console import Bench, until

pytestmark = pytest.mark.live

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


@pytest.fixture
def bench():
    with Bench(Drive.of(Plan("su"), Config())) as bench:
        yield bench


def request(bench, method, path, headers=None, body=None, token=True):
    connection = http.client.HTTPConnection(bench.address, timeout=10)
    credentials = {"Authorization": f"Bearer {bench.token}"} if token else {}
    connection.request(method, path, body, credentials | (headers or {}))
    response = connection.getresponse()
    response.text = response.read().decode()
    connection.close()
    return response


def converse(bench, talk):
    async def connected():
        url = f"http://{bench.address}/live?token={bench.token}"
        async with asyncio.timeout(20), aiohttp.ClientSession() as session, session.ws_connect(url) as live:
            return await talk(live)

    return asyncio.run(connected())


async def sit_down(live, **changes):
    stamp = (await live.receive_json())["stamp"]
    await live.send_json(
        {"type": "beat", "view": "driver", "seen": stamp, "accepted": True, "refresh": 60} | changes
    )


async def until_heard(live):
    """Reports are taken in order, so all before a ping have been once it is answered."""
    await live.send_json({"type": "ping", "sent": 0})
    while "pong" not in await live.receive_json():
        pass


def test_the_bare_page_and_its_files_need_no_token_and_name_no_other_server(bench):
    page = request(bench, "GET", "/", token=False)
    assert page.status == 200
    assert "default-src 'self'" in page.getheader("Content-Security-Policy")
    assert bench.token not in page.text
    files = re.findall(r'(?:src|href)="([^#"]+)"', page.text)
    assert {request(bench, "GET", file, token=False).status for file in files} == {200}
    assert request(bench, "GET", "/page/..%2Fserver.py", token=False).status == 404


@pytest.mark.parametrize("query", ["", "?token=", "?token=wrong", "?token=%C3%A9"])
def test_data_and_actions_need_the_token(bench, query):
    assert request(bench, "GET", f"/live{query}", UPGRADE, token=False).status == 401
    for action in bench.console.actions:
        assert request(bench, "POST", f"/actions/{action}{query}", token=False).status == 401
    assert bench.asked == []


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "chair.example"},
        {"Host": "localhost.example"},
        {"Host": "chair.example@localhost"},
        {"Host": "["},
        {"Host": "chair.example", "Origin": "http://chair.example"},
        {"Origin": "http://chair.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
    ids=str,
)
def test_a_foreign_host_or_origin_is_refused_even_with_the_token(bench, headers):
    assert request(bench, "GET", "/", headers).status in {400, 403}
    assert request(bench, "GET", "/live", UPGRADE | headers).status in {400, 403}
    assert request(bench, "POST", "/actions/arm", headers).status in {400, 403}
    assert bench.asked == []


def test_its_own_page_may_act_and_is_told_of_a_refusal(bench):
    assert request(bench, "POST", "/actions/arm", {"Origin": f"http://{bench.address}"}).status == 204
    bench.refusal = "No EEG."
    refused = request(bench, "POST", "/actions/arm")
    assert (bench.asked, refused.status, refused.text) == (["arm"], 409, "No EEG.")


@pytest.mark.parametrize(
    ("body", "status"), [("{", 400), ("[]", 400), ('{"force": 1}', 400), (" " * 5000, 413)], ids=range(4)
)
def test_a_malformed_action_is_not_done(bench, body, status):
    assert (request(bench, "POST", "/actions/arm", body=body).status, bench.asked) == (status, [])


def test_actions_are_limited_but_never_the_emergency_stop(bench):
    assert any(request(bench, "POST", "/actions/arm").status == 429 for _ in range(1000))
    assert {request(bench, "POST", "/actions/stop").status for _ in range(30)} == {204}


def test_a_stop_that_safety_did_not_take_is_owed_until_it_does(bench):
    bench.refusal = "The safety node does not answer."
    assert request(bench, "POST", "/actions/stop").status == 409
    assert "emergency stop" in bench.console.display_complaint()
    bench.refusal = ""
    bench.server.soon(bench.console.hear_safety, "disarmed", "Starting.")
    until(lambda: bench.asked == ["emergency_stop"], "safety was asked again")


@pytest.mark.parametrize(
    "messages",
    [["x" * 5000], ["{}"], ['{"type": "cue", "time": NaN}'], ['{"type": "ping", "sent": 0}'] * 2000],
    ids=["large", "unknown", "not a number", "flood"],
)
def test_a_page_that_breaks_the_limits_is_cut_off(bench, messages):
    async def talk(live):
        await sit_down(live)
        with suppress(ConnectionError):
            for message in messages:
                await live.send_str(message)
            async for _ in live:
                pass

    converse(bench, talk)
    until(lambda: "was closed" in bench.console.display_complaint(), "its seat was given up")


def test_nothing_queues_up_for_a_page_that_draws_nothing(bench):
    async def talk(live):
        stamps = []
        with suppress(TimeoutError):
            while True:
                stamps.append((await live.receive_json(timeout=0.5 if len(stamps) >= 8 else 10))["stamp"])
        bench.tell(Drive.hear_odometry, Pose(float("nan")), STOP)
        await live.send_json({"type": "beat", "view": "operator", "seen": stamps[-1]})
        return len(stamps), json.loads(await live.receive_str(), parse_constant=pytest.fail)

    count, news = converse(bench, talk)
    assert count == 8
    assert news["changes"]["pose"]["x"] is None


@pytest.mark.parametrize(
    ("mirrored", "view", "stimulus", "age", "expected"),
    [
        (False, "driver", "2", 0, ["flash/2"]),
        (True, "driver", "2", 0, []),
        (False, "operator", "2", 0, []),
        (False, "driver", "quit", 0, []),
        (False, "driver", "2", 60, []),
    ],
    ids=["the driver's", "the pilot has its own", "another page's", "not asked for", "stale"],
)
def test_only_true_flashes_become_markers(mirrored, view, stimulus, age, expected):
    async def talk(live):
        await sit_down(live, view=view)
        await live.send_json({"type": "flash", "stimulus": stimulus, "time": time.time() - age})
        await live.send_json({"type": "cue", "time": time.time()})
        await until_heard(live)

    with Bench(Drive.of(Plan("su", mirrored=mirrored), Config())) as bench:
        bench.show(Screen("tv", flashing=("1", "2")))
        converse(bench, talk)
    assert [marker.name for marker in bench.markers] == expected


def test_a_port_in_use_and_a_wildcard_address_are_refused_with_the_fix(bench):
    with (
        socket.create_server(("127.0.0.1", 0)) as busy,
        pytest.raises(UserError, match="Choose another port"),
    ):
        Server(bench.console, *busy.getsockname())
    with pytest.raises(UserError, match="give one address"):
        Server(bench.console, "0.0.0.0", 0)


def test_the_console_of_a_replay_only_watches():
    with Bench(Drive.of(Plan("su", replayed=True), Config())) as bench:
        assert {request(bench, "POST", f"/actions/{name}").status for name in bench.console.actions} == {409}
        assert (bench.asked, bench.console.display_complaint()) == ([], None)


def test_a_page_that_reads_nothing_holds_up_neither_the_graph_nor_another_page(bench):
    async def talk(_stalled):
        for number in range(300):
            bench.tell(Drive.hear_odometry, Pose(number / 5), STOP)
        await asyncio.to_thread(converse, bench, take_over)

    async def take_over(live):
        await sit_down(live)
        while "pose" not in (changes := (await live.receive_json())["changes"]):
            pass
        assert changes["pose"]["x"] == 299 / 5

    converse(bench, talk)
