"""Access control for the console: a token, Host and Origin checks, and rate limiting."""

import secrets
import time
from urllib.parse import urlsplit

from aiohttp import web

_LOOPBACK = ("127.0.0.1", "localhost", "::1")


class Access:
    def __init__(self, host: str) -> None:
        self.token = secrets.token_urlsafe(24)
        self._hosts = {host.lower(), *_LOOPBACK}

    def check_source(self, request: web.Request) -> None:
        """A foreign Host may be DNS rebinding, and a foreign Origin cross-site request forgery."""
        host = request.headers.get("Host", "")
        try:
            address = urlsplit(f"//{host}")
            known = address.hostname in self._hosts and address.netloc == host and "@" not in host
        except ValueError:
            known = False
        if not known:
            raise web.HTTPForbidden(text="The console does not go by that name. Use the address it printed.")
        if request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            raise web.HTTPForbidden(text="Only the console's own page may use it.")

    def check_token(self, request: web.Request) -> None:
        """A browser can set no header on a WebSocket, so the token may also be in the query."""
        bearer = request.headers.get("Authorization", "").removeprefix("Bearer ")
        given = bearer or request.query.get("token", "")
        if not (given.isascii() and secrets.compare_digest(given, self.token)):
            raise web.HTTPUnauthorized(
                text="Open the address that the console printed, with its token.",
                headers={"WWW-Authenticate": "Bearer"},
            )


class RateLimiter:
    """A token bucket, which holds two seconds' worth."""

    def __init__(self, per_second: float) -> None:
        self._rate, self._left, self._at = per_second, 2 * per_second, time.monotonic()

    def spend(self) -> bool:
        before, self._at = self._at, time.monotonic()
        self._left = min(2 * self._rate, self._left + (self._at - before) * self._rate)
        if self._left < 1:
            return False
        self._left -= 1
        return True
