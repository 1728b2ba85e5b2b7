"""One page's WebSocket. It is sent only the newest state, so nothing queues up for a slow page."""

import asyncio
import json
import time
from contextlib import suppress
from typing import Any

from aiohttp import WSCloseCode, WSMsgType, web
from pydantic import ValidationError

from neurochair_console.access import RateLimiter
from neurochair_console.console import Console
from neurochair_console.page_messages import REPORT, Beat, Ping, View

_PERIOD = 0.05
_MOST_UNSEEN = 8  # states on their way
_REPORTS_A_SECOND = 100  # a page sends about 35


class Connection:
    def __init__(self, console: Console, socket: web.WebSocketResponse) -> None:
        self._console, self._socket = console, socket
        self._view: View | None = None
        self._told: dict[str, Any] = {}
        self._unseen: list[float] = []
        self._traced = 0

    async def serve(self) -> None:
        telling = asyncio.create_task(self._tell())
        try:
            with suppress(ConnectionError):
                await self._listen()
        finally:
            self._console.lose(self)
            telling.cancel()

    async def _listen(self) -> None:
        limiter = RateLimiter(_REPORTS_A_SECOND)
        async for message in self._socket:
            try:
                report = REPORT.validate_json(message.data if message.type is WSMsgType.TEXT else "")
            except ValidationError:
                return await self._refuse("That is no report.")
            if not limiter.spend():
                return await self._refuse("Too many reports.")
            if isinstance(report, Ping):
                await self._socket.send_json({"pong": report.sent, "time": time.time()})
            elif isinstance(report, Beat):
                self._view = report.view
                self._unseen = [stamp for stamp in self._unseen if stamp > report.seen]
                self._console.hear_beat(self, report)
            else:
                self._console.hear_stimulus(self, report)
        return None

    async def _refuse(self, why: str) -> None:
        self._console.lose(self)
        await self._socket.close(code=WSCloseCode.POLICY_VIOLATION, message=why.encode())

    async def _tell(self) -> None:
        with suppress(ConnectionError):
            while True:
                if len(self._unseen) < _MOST_UNSEEN:
                    await self._socket.send_str(self._news())
                await asyncio.sleep(_PERIOD)

    def _news(self) -> str:
        state = self._console.state(self, self._view)
        changes = {key: value for key, value in state.items() if self._told.get(key, ...) != value}
        self._told |= changes
        self._unseen.append(time.monotonic())
        news = {"stamp": self._unseen[-1], "changes": changes}
        if self._view == "setup":
            news["traces"], self._traced = self._console.monitor.traces(self._traced)
        try:
            return json.dumps(news, allow_nan=False)
        except ValueError:  # JSON has no NaN, and a graph may publish one
            return json.dumps(json.loads(json.dumps(news), parse_constant=lambda _: None))
