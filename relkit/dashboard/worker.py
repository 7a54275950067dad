"""Work done off the kernel's main thread, so that the page goes on answering and Cancel is heard."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from relkit.language import Words
from relkit.progress import Listener, listening


class Cancelled(BaseException):
    """Not an `Exception`, so that no handler inside a calculation swallows it."""


class Worker:
    """Runs one job at a time. A job stops at its next report of progress once it is cancelled."""

    def __init__(self, on_progress: Listener) -> None:
        self._on_progress = on_progress
        self._pool = ThreadPoolExecutor(1, "relkit-dashboard")
        self._cancelled = self._running = threading.Event()

    def replace(self, job: Callable[[], None]) -> None:
        """Cancel whatever is running or waiting, and run `job` instead."""
        self.cancel()
        self.add(job)

    def add(self, job: Callable[[], None]) -> None:
        self._pool.submit(self._run, job, self._cancelled)

    def cancel(self) -> None:
        self._cancelled.set()
        self._cancelled = threading.Event()

    def checkpoint(self) -> None:
        """Called by a job, stop it here if it has been cancelled."""
        if self._running.is_set():
            raise Cancelled

    def _run(self, job: Callable[[], None], cancelled: threading.Event) -> None:
        def listener(label: Words, fraction: float, remark: Words) -> None:
            self.checkpoint()
            self._on_progress(label, fraction, remark)

        self._running = cancelled
        if not cancelled.is_set():
            with listening(listener):
                job()
