"""Voilà, set up to serve the bundled dashboards and nothing else."""

import ipaddress
import logging
import os
import time
import webbrowser
from typing import Any
from urllib.parse import quote

import tornado.ioloop
import tornado.web
from jupyter_server.base.handlers import JupyterHandler
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from traitlets.config import Config
from voila.app import Voila
from voila.tornado.handler import TornadoVoilaHandler

from relkit import METHODS
from relkit.dashboard.board import find_board
from relkit.dashboard.canvas import ASSETS
from relkit.errors import RelkitError, UsageError
from relkit.language import LANGUAGES, language, speaking, t
from relkit.method import find_method
from relkit.resources import bundled
from relkit.views.html import plotly_script, render

_DEFAULT_PORT = 8866
_UNWATCHED_SECONDS = 60
_UNUSED_ROUTES = ("/voila/files", "/voila/tree", "/voila/api/contents", "/voila/query", "/voila/render")


def serve_dashboards(host: str, port: int | None, token: str, *, browser: bool) -> None:
    """Serve until Ctrl-C. Without a `port`, the first free one from 8866 is taken."""
    if not token and not _is_loopback(host):
        raise UsageError(str(t("board.needs_token", host=host)))
    os.environ.update(JUPYTER_PREFER_ENV_PATH="1", RELKIT_LANG=language())
    os.environ["JUPYTER_PATH"] = str(ASSETS)  # holds the page template, which links to nothing outside
    os.environ.pop("RELKIT_TOKEN", None)
    config = Config(
        Voila={"ip": host, "token": token, "root_dir": str(bundled("dashboards")), "open_browser": browser},
        VoilaConfiguration={
            "template": "relkit",
            "preheat_kernel": True,
            "multi_kernel_manager_class": _Kernels,
            "allow_template_override": "NO",
            "allow_theme_override": "NO",
            "extension_denylist": ["jupyterlab-plotly", "jupyterlab_pygments"],
        },
        MappingKernelManager={
            "cull_idle_timeout": _UNWATCHED_SECONDS,
            "cull_interval": 5,
            "transport_encryption": "auto",
        },
        # The next kernel is warmed only once the page has had the processor to itself.
        VoilaKernelManager={"fill_delay": 3},
    )
    server = _Server(config=config, port=port or _DEFAULT_PORT, port_retries=0 if port else 50, config_file_paths=[])
    server.log_level = logging.ERROR
    logging.getLogger("tornado").setLevel(logging.ERROR)
    # On loopback, refuse other Host headers, by which a foreign site could reach us through the browser.
    server.tornado_settings = {"allow_remote_access": not _is_loopback(host), "local_hostnames": ["localhost"]}
    server.initialize([])
    server.start()


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


class _Kernels(AsyncMappingKernelManager):
    """Stops a kernel whose tab has gone without a word.

    The stock rule counts from a kernel's last activity, so it could stop a preheated one just as its page loads.
    """

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        kernel: Any = self.get_kernel(kernel_id)
        if self._kernel_connections.get(kernel_id) or not hasattr(kernel, "watched_at"):
            kernel.watched_at = time.monotonic()
        elif time.monotonic() - kernel.watched_at > _UNWATCHED_SECONDS:
            await self.shutdown_kernel(kernel_id)


class _Home(JupyterHandler):
    @tornado.web.authenticated
    def get(self) -> None:
        lang = self.get_argument("lang", None)
        with speaking(lang if lang in LANGUAGES else None):
            cards = [(name, find_method(name).title, find_board(name).question) for name in METHODS]
            self.finish(render("home.html", cards=cards))


class _Plotly(tornado.web.RequestHandler):
    def get(self) -> None:
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        self.finish(str(plotly_script()))


class _Dashboard(TornadoVoilaHandler):
    async def get(self, name: str) -> None:
        self.xsrf_token  # noqa: B018 - sets the cookie that a closing tab needs to stop its kernel
        await super().get(f"{name}.ipynb")


class _Server(Voila):
    port: Any

    def init_handlers(self) -> list[Any]:
        stock = super().init_handlers()
        options = next(route[2] for route in stock if route[1] is TornadoVoilaHandler)
        ours = [("/", _Home), ("/plotly.js", _Plotly), (f"/({'|'.join(METHODS)})", _Dashboard, options)]
        return ours + [route for route in stock if route[0] != "/" and not route[0].startswith(_UNUSED_ROUTES)]

    def listen(self) -> None:
        refusal = OSError()
        for self.port in range(self.port, self.port + self.port_retries + 1):  # noqa: B020
            try:
                self.app.listen(self.port, self.ip)
                break
            except OSError as error:
                refusal = error
        else:
            raise RelkitError(str(t("board.cannot_listen", host=self.ip, port=str(self.port), reason=refusal.strerror)))
        host = f"[{self.ip}]" if ":" in self.ip else self.ip
        address = f"http://{host}:{self.port}/" + (f"?token={quote(self.token)}" if self.token else "")
        print(t("board.serving"), address, sep="\n", flush=True)
        if self.open_browser:
            webbrowser.open(address)
        self.ioloop = tornado.ioloop.IOLoop.current()
        try:
            self.ioloop.start()
        except KeyboardInterrupt:
            pass
        finally:
            self.stop()
