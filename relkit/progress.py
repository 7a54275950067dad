"""Progress of long work: a bar on a terminal or in a notebook, or whatever a listener makes of it."""

import os
import shutil
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Protocol

from relkit.language import Words

Listener = Callable[[Words, float, Words], None]
"""Receives the label, the fraction done and a remark. It may raise to cancel the work."""

_RELAY = "RELKIT_PROGRESS_FILE"
"""Names a file that receives the progress of a kernel whose own output nobody watches."""

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


class Advance(Protocol):
    def __call__(self, fraction: float, remark: Words = "") -> None: ...


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Send the progress of all work inside the block to `listener` instead of a bar."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def progress(label: Words) -> Iterator[Advance]:
    """Yield ``advance(fraction, remark)``, to be called as the work goes on."""
    if listener := _listener.get() or (_relay if _RELAY in os.environ else None):
        yield lambda fraction, remark="": listener(label, fraction, remark)
        return
    from tqdm.auto import tqdm

    watched = "ipykernel" in sys.modules or _on_terminal()
    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}{postfix}"
    with tqdm(total=1.0, desc=str(label), bar_format=layout, delay=1, leave=False, disable=not watched) as bar:

        def advance(fraction: float, remark: Words = "") -> None:
            bar.set_postfix_str(str(remark), refresh=False)
            bar.update(min(fraction, 1.0) - bar.n)

        yield advance


@contextmanager
def relayed(path: Path) -> Iterator[dict[str, str]]:
    """Show on this terminal the progress of a process that is started with the environment yielded."""
    stop, width = threading.Event(), shutil.get_terminal_size().columns - 1

    def show() -> None:
        while not stop.wait(0.5):
            with suppress(OSError, UnicodeError):
                if line := path.read_text(encoding="utf-8"):
                    print(f"\r{line:{width}.{width}}", end="", file=sys.stderr, flush=True)
        print(f"\r{'':{width}}\r", end="", file=sys.stderr, flush=True)

    watcher = threading.Thread(target=show, daemon=True)
    if _on_terminal() and _listener.get() is None:
        watcher.start()
    try:
        yield {_RELAY: str(path)}
    finally:
        stop.set()
        if watcher.is_alive():
            watcher.join()


def _relay(label: Words, fraction: float, remark: Words) -> None:
    from tqdm import tqdm

    line = tqdm.format_meter(
        min(fraction, 1), 1, 0, prefix=str(label), bar_format="{desc} {percentage:3.0f}%|{bar:20}|"
    )
    with suppress(OSError):
        Path(os.environ[_RELAY]).write_text(f"{line} {remark}", encoding="utf-8")


def _on_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()
