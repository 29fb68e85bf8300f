"""The long calls of each part, for the benchmark and the tests.

Each takes a `size`, to which its work is proportional, and `n_jobs`. Size 1 is quick, yet has
several blocks. The models hold lambdas, as a reader's would.
"""

import contextlib
import os
import signal
import threading
import time
from collections.abc import Callable
from typing import Any

import numpy as np

import queuebook as qb
from queuebook import bikes, networks, pricing, staffing, tails

SHIFT = staffing.Shift(qb.Exponential(1), 10, range(1, 11), cost=lambda c: c / 3)
RACK = bikes.Rack(100, returns=lambda t: 11 + np.sin(t / 4), pickups=lambda t: 11 - np.sin(t / 4))
FLOWS = [tails.Flow(0.6, qb.Exponential(0.5), weight=2), tails.Flow(0.2, qb.Exponential(1))]
LINK = tails.Link(FLOWS, scheduler="wfq")
NETWORK = networks.crisscross("serial")
MARKET = pricing.Market(lambda p: 12 - 1.6 * p, qb.Exponential(1), holding_cost=1, capacity_cost=1)
# Forty of these iterations have cycles as long, on average, as the paper's thousand.
LEARNER = pricing.LiQUAR((6.5, 10), (3.5, 7), (10, 5), cycle=600, holding_cost=1, capacity_cost=1)

Call = Callable[..., Any]
CALLS: dict[str, Call] = {
    "staffing.simulate": lambda size, **k: staffing.simulate(SHIFT, 3, 30_000 * size, **k),
    "staffing.experiment": lambda size, **k: staffing.experiment(
        SHIFT, 3, lambda n: n, replications=6 * size, **k
    ),
    "bikes.simulate": lambda size, **k: bikes.simulate(RACK, 10_000 * size, **k),
    "bikes.experiment": lambda size, **k: bikes.experiment(
        RACK, bins=24, days=50, replications=4 * size, **k
    ),
    "tails.probability": lambda size, **k: tails.probability(
        LINK, 20, flow=0, rtol=0.03 / size**0.5, **k
    ),
    "networks.simulate": lambda size, **k: networks.simulate(
        NETWORK, [30] * 10, 10_000 * size, **k
    ),
    "networks.optimize": lambda size, **k: networks.optimize(NETWORK, horizon=800 * size, **k),
    "pricing.experiment": lambda size, **k: pricing.experiment(
        MARKET, LEARNER, iterations=40, replications=8 * size, **k
    ),
}


def interrupt(call: Callable[[], object], after: float = 1.0) -> tuple[float, float]:
    """Press Ctrl-C during `call`: the seconds until it returns, and the cores busy 2 s later."""
    pressed: list[float] = []

    def press() -> None:
        pressed.append(time.perf_counter())
        os.kill(os.getpid(), signal.SIGINT)

    timer = threading.Timer(after, press)
    timer.start()
    with contextlib.suppress(KeyboardInterrupt):
        try:
            call()
        finally:
            timer.cancel()
        raise RuntimeError("the call ended before it could be interrupted")
    delay = time.perf_counter() - pressed[0]
    time.sleep(max(2 - delay, 0))
    used = time.process_time()
    time.sleep(0.25)
    return delay, (time.process_time() - used) / 0.25
