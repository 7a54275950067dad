"""The widget that takes a visitor's file and hands them ours. Neither touches the server's disk."""

from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

from relkit.dashboard.canvas import ASSETS
from relkit.inputs.sources import Upload

UPLOAD_MEGABYTES = 100


class Transfer(anywidget.AnyWidget):
    """An upload button. Files come in pieces, since a Jupyter server silently drops a message above 10 MB."""

    _esm = (ASSETS / "transfer.js").read_text(encoding="utf-8")
    label = traitlets.Unicode().tag(sync=True)
    limit = traitlets.Int(UPLOAD_MEGABYTES * 2**20).tag(sync=True)

    def __init__(self, on_upload: Callable[[Upload], None], on_refusal: Callable[[str], None]) -> None:
        super().__init__()
        self._on_upload, self._on_refusal = on_upload, on_refusal
        self._received = bytearray()
        self.on_msg(self._receive)

    def download(self, name: str, data: bytes) -> None:
        self.send({"type": "download", "name": name}, [data])

    def _receive(self, _: Any, piece: dict[str, Any], buffers: list[Any]) -> None:
        del self._received[piece["offset"] :]
        self._received += b"".join(buffers)
        if max(piece["size"], len(self._received)) > UPLOAD_MEGABYTES * 2**20:
            self._received.clear()
            self._on_refusal(piece["name"])
        elif len(self._received) == piece["size"]:
            data, self._received = bytes(self._received), bytearray()
            self._on_upload(Upload(piece["name"], data))
