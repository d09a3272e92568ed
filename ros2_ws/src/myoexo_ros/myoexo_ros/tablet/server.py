"""The web server's thread, and the address with which a tablet pairs."""

import asyncio
import io
import secrets
import socket
import threading
from collections.abc import Awaitable, Callable

import segno
import uvicorn
from starlette.types import ASGIApp

from myoexo.errors import MyoexoError
from myoexo_ros.config import TabletSettings
from myoexo_ros.tablet.access import LOOPBACK, AccessControl
from myoexo_ros.tablet.requests import LARGEST_MESSAGE


class Server:
    """Serves `app` behind access control, with `chores` running beside it.

    Attributes:
        address: The page with its pairing token, which is new at every start.
    """

    def __init__(self, app: ASGIApp, settings: TabletSettings, chores: Callable[[], Awaitable[None]]) -> None:
        token, name = secrets.token_urlsafe(16), _public_name(settings)
        config = uvicorn.Config(
            AccessControl(app, token, (name, *settings.names)),
            ssl_certfile=settings.certificate or None,
            ssl_keyfile=settings.key or None,
            ws_max_size=LARGEST_MESSAGE,
            ws_per_message_deflate=False,
            lifespan="off",
            proxy_headers=False,
            server_header=False,
            access_log=False,  # it would hold the token
            log_level="error",
            timeout_graceful_shutdown=1,
        )
        try:
            config.load()
        except OSError as error:
            raise MyoexoError(
                f"cannot use {settings.certificate} and {settings.key} for TLS: {error}"
            ) from error
        self._server = uvicorn.Server(config)
        listener = _listen(settings)
        self._is_exposed = not settings.certificate and settings.host not in LOOPBACK
        scheme, host = "https" if settings.certificate else "http", f"[{name}]" if ":" in name else name
        self.address = f"{scheme}://{host}:{listener.getsockname()[1]}/?token={token}"

        async def serve() -> None:
            background = asyncio.ensure_future(chores())
            await self._server.serve([listener])
            background.cancel()

        self._thread = threading.Thread(target=lambda: asyncio.run(serve()), daemon=True)
        self._thread.start()

    @property
    def invitation(self) -> str:
        code = io.StringIO()
        segno.make(self.address, error="l").terminal(code, compact=True, border=2)
        warning = "Without TLS, anyone on this network can read the token.\n" if self._is_exposed else ""
        return f"{code.getvalue()}{warning}Tablet: {self.address}"

    def close(self) -> None:
        self._server.should_exit = True
        self._thread.join(2.0)


def _public_name(settings: TabletSettings) -> str:
    if settings.names:
        return settings.names[0]
    return socket.gethostname() if settings.host in ("0.0.0.0", "::", "") else settings.host


def _listen(settings: TabletSettings) -> socket.socket:
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    try:
        listener = socket.create_server((settings.host, settings.port), family=family)
    except OSError as error:
        raise MyoexoError(
            f"cannot listen on {settings.host} port {settings.port} ({error.strerror}); "
            "choose another --ui-port or tablet.host"
        ) from error
    # Inherited by each connection: a small frame must not wait for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
