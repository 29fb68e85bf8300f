"""How every benchmark measures: rivals take turns in one process, and we report their ratio."""

import importlib
import os
import platform
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import numba
import numpy as np
import pandas as pd

Work = Callable[[], object]


def machine() -> str:
    """The hardware and versions, to print above the figures."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    return (
        f"{names[0] if names else platform.processor()}, {os.cpu_count()} cores; "
        f"Python {platform.python_version()}, NumPy {np.__version__}, numba {numba.__version__}"
    )


def exponentials(count: int) -> Work:
    """The floor: NumPy's default generator drawing `count` exponentials, in cache-sized pieces."""
    rng, piece = np.random.default_rng(0), 2**15

    def draw() -> None:
        for first in range(0, count, piece):
            rng.standard_exponential(min(piece, count - first))

    return draw


def race(
    work: dict[str, Work],
    units: float | dict[str, float] = 1,
    rounds: int = 7,
    clock: Callable[[], float] = time.process_time,
) -> pd.DataFrame:
    """Time each piece of work against the first, per unit of work done.

    The first call, which may compile, is timed apart. The rivals then take turns, so that a slow
    spell of the machine falls on all of them. `ratio` is the median of the rounds' ratios, and
    `lowest` and `highest` are its spread. Pass `clock=time.perf_counter` to compare threads.
    """

    def seconds(call: Work) -> float:
        began = clock()
        call()
        return clock() - began

    taken = pd.DataFrame(
        [{k: seconds(call) for k, call in work.items()} for _ in range(rounds + 1)]
    )
    each = taken.iloc[1:] / (pd.Series(units)[list(work)] if isinstance(units, dict) else units)
    ratios = each.div(each.iloc[:, 0], axis=0)
    table = {
        "first call (s)": taken.iloc[0],
        "median (s)": taken.iloc[1:].median(),
        "ns per unit": each.median() * 1e9,
        "ratio": ratios.median(),
        "lowest": ratios.min(),
        "highest": ratios.max(),
    }
    return pd.DataFrame(table).rename_axis("work").round(3)


def size_for(call: Callable[..., object], seconds: float) -> int:
    """The size at which one of the calls in `workloads.py` takes about this long on one thread."""
    call(1, seed=0, n_jobs=1)
    began = time.perf_counter()
    call(2, seed=0, n_jobs=1)
    return max(round(2 * seconds / (time.perf_counter() - began)), 1)


def peak_megabytes(call: Work) -> float:
    """The most memory that Python, NumPy and the kernels hold at once during the call."""
    importlib.import_module("tqdm.auto")  # or a long call would be charged for loading its bar
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def verdict(what: str, value: float, at_most: float = np.inf, at_least: float = 0) -> None:
    """Print a measured figure beside its target. A miss is reported, not raised."""
    target = f"at most {at_most:g}" if at_most < np.inf else f"at least {at_least:g}"
    outcome = "met" if at_least <= value <= at_most else "MISSED"
    print(f"{what}: {value:,.2f} (target: {target}; {outcome})")
