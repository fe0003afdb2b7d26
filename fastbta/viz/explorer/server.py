"""The explorer's web server."""

import asyncio
import errno
import ipaddress
import re
import socket
from collections.abc import Callable
from typing import Any
from weakref import WeakValueDictionary

from bokeh.application import Application
from bokeh.application.handlers import FunctionHandler
from bokeh.document import Document
from bokeh.server.server import BaseServer
from bokeh.server.tornado import BokehTornado
from tornado import httpserver, ioloop, netutil, web

from fastbta import checks
from fastbta.errors import InputError
from fastbta.viz.explorer.analyzer import Analyzer, View
from fastbta.viz.explorer.collection import Collection
from fastbta.viz.explorer.exports import EXPORTS
from fastbta.viz.explorer.tab import Tab


class Listener:
    """A port, taken before the network is read so that a busy one wastes no work."""

    def __init__(self, host: str, port: int) -> None:
        checks.whole_number("--port", port, most=65535)
        if not host.strip() or ":" in host:  # Bokeh cannot check the origin of an IPv6 address
            raise InputError(f"--host takes a name or an IPv4 address, not {host!r}")
        try:
            self.sockets = netutil.bind_sockets(port, host, socket.AF_INET)
        except (OSError, UnicodeError) as error:
            if getattr(error, "errno", None) == errno.EADDRINUSE:
                raise InputError(
                    f"port {port} is in use. Choose another with --port; 0 takes any free one."
                ) from None
            raise InputError(
                f"cannot listen on {host}, port {port}: {getattr(error, 'strerror', error)}. "
                "Check --host and --port."
            ) from None
        address, self._port = self.sockets[0].getsockname()
        self._address = ipaddress.ip_address(address)
        self._host = "127.0.0.1" if self._address.is_unspecified else host.lower()

    @property
    def url(self) -> str:
        return f"http://{self._host}:{self._port}/"

    @property
    def is_private(self) -> bool:
        return self._address.is_loopback

    def origins(self) -> list[str]:
        """The addresses of the pages that may connect, which keeps other web sites out."""
        names = {self._host, "localhost", "127.0.0.1"}
        if self._address.is_unspecified:
            names.add(socket.gethostname().lower())
        return [f"{name}:{self._port}" for name in sorted(names)]

    def close(self) -> None:
        for opened in self.sockets:
            opened.close()


class _Download(web.RequestHandler):
    """Serves one of `EXPORTS` for what a tab shows at this moment."""

    def initialize(self, tabs: WeakValueDictionary[str, Tab]) -> None:
        self._tabs = tabs

    async def get(self, key: str, name: str) -> None:
        tab, export = self._tabs.get(key), EXPORTS.get(name)
        if tab is None or export is None:
            raise web.HTTPError(404)
        view = tab.view
        content = await asyncio.to_thread(export.content, view)
        title = "comparison" if view.study else view.analysis.features.graph.name
        stem = re.sub(r"[^\w-]+", "_", title, flags=re.ASCII)
        file_name = f"{stem.strip('_')[:60] or 'network'}-{name}"
        self.set_header("Content-Type", export.media_type)
        self.set_header("Content-Disposition", f'attachment; filename="{file_name}"')
        self.set_header("Cache-Control", "no-store")
        self.write(content)


class _Ping(web.RequestHandler):
    """Tells a page that lost its connection that the server is there."""

    def get(self) -> None:
        self.set_header("Cache-Control", "no-store")


async def serve(
    analyzer: Analyzer | Collection, view: View, listener: Listener, on_ready: Callable[[], None]
) -> None:
    """Serve until cancelled. Each tab starts at `view`, and then has settings of its own."""
    tabs: WeakValueDictionary[str, Tab] = WeakValueDictionary()

    def open_tab(document: Document) -> None:
        context: Any = document.session_context
        arguments = context.request.arguments.items()
        query = {name: values[-1].decode(errors="replace") for name, values in arguments}
        tab = Tab(document, analyzer, view, query)
        tabs[tab.key] = tab

    application = BokehTornado(
        {"/": Application(FunctionHandler(open_tab))},
        extra_websocket_origins=listener.origins(),
        extra_patterns=[
            (r"/download/([\w-]+)/([\w.]+)", _Download, {"tabs": tabs}),
            ("/ping", _Ping),
        ],
    )
    http = httpserver.HTTPServer(application)
    http.add_sockets(listener.sockets)
    server = BaseServer(ioloop.IOLoop.current(), application, http)
    server.start()
    try:
        on_ready()
        await asyncio.Event().wait()
    finally:
        server.stop()
