"""Who may talk to the tablet server: the paired browser, asking for this machine, from its own page."""

import secrets
from collections.abc import Iterable
from urllib.parse import urlsplit

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

LOOPBACK = ("localhost", "127.0.0.1", "::1")
PAIRING_HELP = "This tablet is not paired. Scan the QR code that myoexo printed when it started."
_HEADERS = {
    "content-security-policy": "default-src 'self'; frame-ancestors 'none'; base-uri 'none'",
    "x-content-type-options": "nosniff",
    "referrer-policy": "no-referrer",
    "cache-control": "no-store",
}


class AccessControl:
    """ASGI middleware in front of every page, route and socket.

    The token comes once in the address and from then on in a cookie. Checking `Host` defeats DNS
    rebinding; checking `Origin` keeps other sites from using the cookie.
    """

    def __init__(self, app: ASGIApp, token: str, names: Iterable[str] = ()) -> None:
        self._app = app
        self._token = token
        self._names = {name.lower() for name in (*LOOPBACK, *names)}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        connection = HTTPConnection(scope)
        if refusal := self._refusal(connection):
            if scope["type"] == "websocket":
                await send({"type": "websocket.close"})  # before the handshake, so the answer is 403
            else:
                await PlainTextResponse(refusal[1], refusal[0], _HEADERS)(scope, receive, send)
            return

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
                if "token" in connection.query_params:
                    headers.append("set-cookie", self._cookie(scope))
            await send(message)

        await self._app(scope, receive, send_with_headers)

    def _refusal(self, connection: HTTPConnection) -> tuple[int, str] | None:
        scope, host = connection.scope, connection.headers.get("host", "").lower()
        # The address on which the request came in is this machine's, whichever interface that was.
        if _host_name(host) not in self._names | {scope["server"][0]}:
            return 403, "This host name is not allowed. Add it to the setting tablet.names."
        own_origin = f"{'https' if _is_secure(scope) else 'http'}://{host}"
        if any(origin.lower() != own_origin for origin in connection.headers.getlist("origin")):
            return 403, "Requests from other sites are not allowed."
        offered = connection.query_params.get("token", connection.cookies.get(_cookie_name(scope), ""))
        if not secrets.compare_digest(offered.encode(errors="replace"), self._token.encode()):
            return 401, PAIRING_HELP
        return None

    def _cookie(self, scope: Scope) -> str:
        secure = "; Secure" if _is_secure(scope) else ""
        return f"{_cookie_name(scope)}={self._token}; Path=/; HttpOnly; SameSite=Lax{secure}"


def _host_name(host: str) -> str | None:
    try:
        return None if "@" in host or "/" in host else urlsplit(f"//{host}").hostname
    except ValueError:
        return None


def _is_secure(scope: Scope) -> bool:
    return scope["scheme"] in ("https", "wss")


def _cookie_name(scope: Scope) -> str:
    """Browsers share cookies between ports, and one machine may serve two robots."""
    return f"myoexo-{scope['server'][1]}"
