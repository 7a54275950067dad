"""Timing and memory measurements, and the printing of ratios, for the benchmarks."""

import multiprocessing
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The shortest wall-clock time of several runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def peak_megabytes(work: Callable[[], object]) -> tuple[float, float]:
    """Peak resident memory of a fresh process that does `work`: in all, and above its level before. Linux only.

    `work` has to be picklable: a module-level function, or a `functools.partial` of one.
    """
    if sys.platform != "linux":
        return float("nan"), float("nan")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_watched, work).result()


def show(label: str, value: float, *, at_most: float | None = None, at_least: float | None = None) -> None:
    """Print a figure, beside its target if it has one."""
    line = f"{label:<78}{value:>14,.{0 if value >= 1000 else 3}f}"
    if at_most is not None:
        line += f"   at most {at_most:g}: {'met' if value <= at_most else 'MISSED'}"
    if at_least is not None:
        line += f"   at least {at_least:g}: {'met' if value >= at_least else 'MISSED'}"
    print(line, flush=True)


def _watched(work: Callable[[], object]) -> tuple[float, float]:
    Path("/proc/self/clear_refs").write_text("5", encoding="ascii")  # resets the peak
    before = _peak()
    work()
    return _peak(), _peak() - before


def _peak() -> float:
    status = Path("/proc/self/status").read_text(encoding="ascii")
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024
