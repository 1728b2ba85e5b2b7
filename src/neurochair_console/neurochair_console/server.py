"""The web server, in a thread of its own so that no browser can hold up the node.

GET  /, /page/FILE     the page, which holds no data
GET  /live             a WebSocket: state out, reports in. It needs the token
POST /actions/NAME     arguments as a JSON object. It needs the token
"""

import asyncio
import ipaddress
import socket
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from aiohttp import web
from aiohttp.typedefs import Handler
from pydantic import TypeAdapter, ValidationError, validate_call

from neurochair.core.errors import UserError
from neurochair_console.access import Access, RateLimiter
from neurochair_console.connection import Connection
from neurochair_console.console import Console

_PAGE = Path(__file__).with_name("page")
_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-store",
}
_ARGUMENTS = TypeAdapter(dict[str, Any])
_LARGEST = 4096  # bytes in a report or an action
_MOST_PAGES = 16
_ACTIONS_A_SECOND = 10
_NEVER_LIMITED = ("stop", "disarm")
_HEARTBEAT = 10.0  # seconds, to drop a page that vanished


class Server:
    def __init__(self, console: Console, host: str, port: int) -> None:
        self._console, self._access = console, Access(host)
        self._actions = {name: validate_call(action) for name, action in console.actions.items()}
        self._limiter = RateLimiter(_ACTIONS_A_SECOND)
        self._sockets: set[web.WebSocketResponse] = set()
        self._listener = _listen(host, port)
        name = f"[{host}]" if ":" in host else host
        self.url = f"http://{name}:{self._listener.getsockname()[1]}/?token={self._access.token}"
        self._loop = asyncio.new_event_loop()
        self._serving = self._loop.create_task(self._serve())
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    @property
    def is_alive(self) -> bool:
        return self._thread.is_alive()

    def soon(self, function: Callable[..., object], *arguments: object) -> None:
        """From any thread, call something of the console's."""
        self._loop.call_soon_threadsafe(function, *arguments)

    def close(self) -> None:
        self.soon(self._serving.cancel)
        self._thread.join()
        self._loop.close()

    def _run(self) -> None:
        asyncio.set_event_loop(self._loop)
        with suppress(asyncio.CancelledError):
            self._loop.run_until_complete(self._serving)
        for task in asyncio.all_tasks(self._loop):  # such as a training that a page asked for
            task.cancel()
            with suppress(asyncio.CancelledError):
                self._loop.run_until_complete(task)

    async def _serve(self) -> None:
        app = web.Application(middlewares=[self._guard], client_max_size=_LARGEST)
        app.router.add_get("/", self._file)
        app.router.add_get("/page/{name}", self._file)
        app.router.add_get("/live", self._live)
        app.router.add_post("/actions/{name}", self._act)
        runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.2)
        await runner.setup()
        try:
            await web.SockSite(runner, self._listener).start()
            await self._console.run()
        finally:
            await runner.cleanup()

    @web.middleware
    async def _guard(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        self._access.check_source(request)
        if request.path != "/" and not request.path.startswith("/page/"):
            self._access.check_token(request)
        return await handler(request)

    async def _file(self, request: web.Request) -> web.Response:
        files = {path.name: path for path in _PAGE.iterdir() if path.suffix in _TYPES}
        if not (path := files.get(request.match_info.get("name", "index.html"))):
            raise web.HTTPNotFound
        return web.Response(
            body=path.read_bytes(), content_type=_TYPES[path.suffix], charset="utf-8", headers=_HEADERS
        )

    async def _live(self, request: web.Request) -> web.WebSocketResponse:
        if len(self._sockets) >= _MOST_PAGES:
            raise web.HTTPServiceUnavailable(text="Too many pages are open. Close one.")
        live = web.WebSocketResponse(max_msg_size=_LARGEST, compress=False, heartbeat=_HEARTBEAT, timeout=1.0)
        self._sockets.add(live)
        try:
            await live.prepare(request)
            await Connection(self._console, live).serve()
        finally:
            self._sockets.remove(live)
        return live

    async def _act(self, request: web.Request) -> web.Response:
        name = request.match_info["name"]
        if name not in self._actions:
            raise web.HTTPNotFound(text="This console has no such action.")
        if name not in _NEVER_LIMITED and not self._limiter.spend():
            raise web.HTTPTooManyRequests(text="Too many actions. Wait a moment.")
        try:
            arguments = _ARGUMENTS.validate_json(await request.read() or b"{}")
            # Shielded, since a page that goes away must not leave a launch half started.
            await asyncio.shield(self._actions[name](**arguments))
        except ValidationError as error:
            problem = error.errors()[0]
            words = map(str, (name, *problem["loc"], problem["msg"]))
            raise web.HTTPBadRequest(text=f"{': '.join(words)}.") from None
        except UserError as error:
            raise web.HTTPConflict(text=str(error)) from None
        return web.Response(status=204)


def _listen(host: str, port: int) -> socket.socket:
    try:
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        if ipaddress.ip_address(address[0]).is_unspecified:
            raise UserError(f"The console checks the name it is called by, so give one address, not {host}.")
        return socket.create_server(address[:2], family=family)
    except (OSError, UnicodeError) as error:
        cause = str(getattr(error, "strerror", error)).partition(" (while")[0]
        raise UserError(
            f"The console cannot listen on port {port} of '{host}': {cause}. "
            "Choose another port, or an address of this computer."
        ) from None
