#@ imports
import math
import warnings
from typing import Any

import numpy as np

from queuebook.basics import checks
from queuebook.basics.checks import Floats
from queuebook.basics.compiling import jit
from queuebook.basics.estimates import Estimate
from queuebook.basics.replications import Seed, checkpoint, replicate
from queuebook.tails.regeneration import (
    BUDGET,
    WITNESSES,
    Tally,
    Task,
    _credit,
    check_effort,
    first_level,
    run_until,
    vouch,
)
from queuebook.tails.tilting import NOTHING, Mixture, lundberg_root, tilt, tiltable
#@ step
SMALLEST = 1e-60  # the fourth power of a weight must still be a float


def check_rarity(log_bound: float) -> None:
    if log_bound < math.log(SMALLEST):
        raise ValueError(
            f"this delay has a probability below {SMALLEST:g}, the limit of what is estimated; "
            "check its units, or ask about a shorter one"
        )


class Walk:
    """The steps, a service less a gap, under the tilt `theta`."""

    def __init__(self, gaps: Mixture, services: Mixture, theta: float) -> None:
        self.up, self.down = tilt(services, theta), tilt(gaps, -theta)
        self.ratio = theta, float(services.log_mgf(theta) + gaps.log_mgf(-theta))

    def steps(self, rng: np.random.Generator, count: int = 2**14) -> Floats:
        checkpoint()
        return self.up.sample(rng, count) - self.down.sample(rng, count)

    def length(self, height: float) -> float:
        """At most how many steps it takes, on average, to drift that far (Lorden's inequality)."""
        drift = abs(self.up.mean - self.down.mean)
        return height / drift + (self.up.variance + self.down.variance) / drift**2 + 1
#@ switching
State = tuple[int, int, float, float]


@jit
def _switch(
    tilted: Floats, plain: Floats, ratio: tuple[float, float], level: float, rewards: Floats, state: State
) -> State:
    """Carry on with the cycles from `state`. The weight is negative until the switch."""
    (cycle, steps, wait, weight), (theta, log_mgf) = state, ratio
    for n in range(tilted.size):
        wait, steps = wait + (tilted[n] if weight < 0 else plain[n]), steps + 1
        if wait > level:
            weight = math.exp(steps * log_mgf - theta * wait) if weight < 0 else weight
            rewards[cycle] += weight
        elif wait <= 0:
            cycle, steps, wait, weight = cycle + 1, 0, 0.0, -1.0
            if cycle == rewards.size:
                break
    return cycle, steps, wait, weight


def _rewards(rng: np.random.Generator, tilted: Walk, plain: Walk, level: float, cycles: int) -> Floats:
    rewards, state = np.zeros(cycles), (0, 0, 0.0, -1.0)
    while state[0] < cycles:
        state = _switch(tilted.steps(rng), plain.steps(rng), tilted.ratio, level, rewards, state)
    return rewards


def switching(
    gap: Any,
    service: Any,
    threshold: float,
    *,
    theta: float | None = None,
    cycles: int = 100_000,
    seed: Seed = None,
    n_jobs: int | None = None,
) -> Estimate:
    """P(wait > threshold) in a GI/G/1 queue, from cycles that are tilted until someone is late.

    `theta` is the tilt, by default the Lundberg root.

    ```
    >>> from queuebook import Exponential
    >>> p = switching(Exponential(1 / 0.9), Exponential(1 / 2.7), 12.1818, seed=0)
    >>> p.agrees_with(1e-10), round(p.relative_error, 3)
    (True, 0.006)

    ```
    """
    gaps, services = tiltable("gap", gap), tiltable("service", service)
    level = checks.number("threshold", threshold, at_least=0)
    cycles, root = checks.integer("cycles", cycles, at_least=2), lundberg_root(gaps, services)
    theta = root if theta is None else checks.number("theta", theta, at_least=0, below=services.limit)
    check_rarity(-root * level)
    plain, tilted = Walk(gaps, services, 0.0), Walk(gaps, services, theta)
    length = plain.length(level)
    checks.limit("customers", length * cycles, 1e13, "lower the load, the threshold or the cycles")

    def task(rng: np.random.Generator, size: int) -> Tally:
        r = _rewards(rng, tilted, plain, level, size)
        n = 1 + _rewards(rng, plain, plain, 0.0, size)  # all but a cycle's first customer wait
        sums = np.array([[r.sum()], [r @ r], [r @ n], [r**2 @ r**2]])
        return Tally(sums, np.array([size, n.sum(), n @ n]), 0)

    total = replicate(task, cycles, block=2**13, seed=seed, n_jobs=n_jobs)
    estimate, witnesses = first_level(total)
    if witnesses < WITNESSES / 3:
        warnings.warn(
            f"the weights are degenerate: the error rests on about {witnesses:.0f} of {cycles} "
            f"cycles, and cannot be trusted; use more cycles, or a tilt nearer {root:.4g}",
            RuntimeWarning,
            stacklevel=2,
        )
    return estimate
#@ siegmund
@jit
def _climb(
    steps: Floats, starts: Floats, ratio: tuple[float, float], levels: Floats, sums: Floats, state: State
) -> State:
    """Carry on walking from each start up past every level, until the steps run out."""
    (walk, k, height, log_ratio), (theta, log_mgf), n = state, ratio, 0
    while walk < starts.size:
        while height <= levels[k]:
            if n == steps.size:
                return walk, k, height, log_ratio
            height, log_ratio, n = height + steps[n], log_ratio + log_mgf, n + 1
        _credit(sums, k, math.exp(log_ratio - theta * height), 1.0)
        k += 1
        if k == levels.size:
            walk, k, height, log_ratio = walk + 1, 0, starts[min(walk + 1, starts.size - 1)], 0.0
    return walk, k, height, log_ratio


def climbing(gaps: Mixture, services: Mixture, levels: Floats, own: Mixture = NOTHING) -> Task:
    """Siegmund's walks as a task. The delay includes a service of the law `own`."""
    theta = lundberg_root(gaps, services)
    walk, start, log_own = Walk(gaps, services, theta), tilt(own, theta), float(own.log_mgf(theta))
    check_rarity(log_own - theta * levels[levels.size // 2])
    work = walk.length(levels[-1]) + levels.size
    checks.limit("steps in one walk", work, 1e9, "lower the load or the threshold")

    def task(rng: np.random.Generator, budget: int) -> Tally:
        starts, sums = start.sample(rng, math.ceil(budget / work)), np.zeros((4, levels.size))
        state = 0, 0, starts[0], 0.0
        while state[0] < starts.size:
            state = _climb(walk.steps(rng), starts, walk.ratio, levels, sums, state)
        sums *= np.exp(log_own * np.array([[1], [2], [1], [4]]))  # the rest of the start's ratio
        return Tally(sums, np.full(3, float(starts.size)), math.ceil(starts.size * work))

    return task


def siegmund(
    gap: Any,
    service: Any,
    threshold: float,
    *,
    rtol: float = 0.01,
    budget: int = BUDGET,
    seed: Seed = None,
    n_jobs: int | None = None,
) -> Estimate:
    """P(wait > threshold) in a GI/G/1 queue, to a relative error `rtol` or for `budget` steps.

    ```
    >>> from queuebook import Exponential
    >>> p = siegmund(Exponential(1 / 1.6), Exponential(1 / 2), 57.0067, seed=0)
    >>> p.agrees_with(1e-10), p.relative_error <= 0.01
    (True, True)

    ```
    """
    levels = np.array([checks.number("threshold", threshold, at_least=0)])
    rtol, budget = check_effort(rtol, budget)
    task = climbing(tiltable("gap", gap), tiltable("service", service), levels)
    tally = run_until(task, rtol, budget, seed, n_jobs)
    return vouch(*first_level(tally), rtol, "raise budget or rtol")
