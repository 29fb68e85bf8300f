#@ imports
import math

import numpy as np
from numpy.typing import NDArray

from queuebook.basics import checks
from queuebook.basics.checks import Floats, Ints
from queuebook.basics.compiling import jit
from queuebook.basics.estimates import Estimate
from queuebook.basics.replications import Seed, checkpoint
from queuebook.tails.regeneration import BUDGET, Tally, Task, check_effort, first_level, in_pieces, run_until, vouch
from queuebook.tails.schedulers import Link, _serve, rule_of, unit_rates

#@ draw
@jit
def _pick(cumulative: Floats, uniform: float) -> int:
    """The first place where `cumulative` exceeds `uniform`, by bisection."""
    low, length = 0, cumulative.size
    while length > 1:
        half = length // 2
        low += half * (cumulative[low + half - 1] <= uniform)
        length -= half
    return low


@jit
def _label(cumulative: Floats, uniforms: Floats) -> Ints:
    """Turn each uniform into a packet's flow, and count each flow's packets."""
    counts = np.zeros(cumulative.size, np.int64)
    for n in range(uniforms.size):
        j = _pick(cumulative, uniforms[n])
        uniforms[n], counts[j] = j, counts[j] + 1
    return counts


@jit
def _deal(pool: Floats, flows: Floats, places: Ints) -> Floats:
    """Hand out sizes that were drawn flow by flow. Flow j's begin at `places[j]` in the pool."""
    sizes = np.empty(flows.size)
    for n in range(flows.size):
        j = int(flows[n])
        sizes[n], places[j] = pool[places[j]], places[j] + 1
    return sizes


def draw_packets(link: Link, rng: np.random.Generator, count: int) -> tuple[Floats, Floats, Floats]:
    """The gaps before `count` packets, at speed 1, with their sizes and flows."""
    rates, flows = unit_rates(link), rng.random(count)
    counts = _label(rates.cumsum() / rates.sum(), flows)
    pool = np.concatenate([f.size.sample(rng, int(n)) for f, n in zip(link.flows, counts, strict=True)])
    gaps = rng.standard_exponential(count)
    gaps *= 1 / rates.sum()
    return gaps, _deal(pool, flows, counts.cumsum() - counts), flows
#@ cycles
@jit
def _cut(gaps: Floats, sizes: Floats, least: int) -> tuple[Floats, NDArray[np.bool_]]:
    """Arrival times, and who opens a cycle, for the fewest cycles with `least` packets, if any."""
    times, opens, now, free = np.empty(gaps.size), np.empty(gaps.size, np.bool_), 0.0, -1.0
    for n in range(gaps.size):
        now += gaps[n]
        times[n], opens[n], free = now, now > free, max(free, now) + sizes[n]
        if n >= least and opens[n]:
            return times[:n], opens[:n]
    return times[:0], opens[:0]


@jit
def _delays(starts: Floats, times: Floats, sizes: Floats, flows: Floats, flow: int, own: bool) -> Floats:
    for n in range(starts.size):
        starts[n] = starts[n] - times[n] + own * sizes[n] if flows[n] == flow else -1.0
    return starts


def cycling(link: Link, flow: int, sojourn: bool, levels: Floats | None = None) -> Task:
    """Plain cycles as a task, for the chance of a delay above each level, or else the mean."""
    rule = rule_of(link)

    def some_cycles(rng: np.random.Generator, least: int) -> Tally:
        gaps, sizes, flows = draw_packets(link, rng, least + 256)
        while True:
            checkpoint()
            times, opens = _cut(gaps, sizes, least)
            if times.size:
                break
            advice = "the load is too near 1, or the sizes too heavy-tailed, to simulate"
            checks.limit("packets in one busy period", gaps.size, 2e7, advice)
            more = draw_packets(link, rng, gaps.size // 2)
            gaps, sizes = np.append(gaps, more[0]), np.append(sizes, more[1])
            flows = np.append(flows, more[2])
        delays = _delays(_serve(rule, times, sizes, flows), times, sizes, flows, flow, sojourn)
        if levels is None:
            return Tally.of(delays, delays, opens, np.zeros(1))
        return Tally.of(delays, np.ones(delays.size), opens, levels)

    return in_pieces(some_cycles, 2**15)
#@ mean
def check_question(link: Link, flow: int, delay: str) -> tuple[int, bool]:
    """The flow's number, and whether the delay is a sojourn. Refuses an unstable link."""
    checks.instance("link", link, Link)
    flow = checks.integer("flow", flow, at_most=len(link.flows) - 1)
    sojourn = checks.choice("delay", delay, ("wait", "sojourn")) == "sojourn"
    checks.stable(link.load)
    return flow, sojourn


def check_variances(link: Link) -> None:
    for j, each in enumerate(link.flows):
        if each.size.scv == math.inf:
            raise ValueError(
                f"the size of flow {j}, {each.size}, has no finite variance, so every mean delay "
                "is infinite; ask for a probability or a quantile instead"
            )


def mean(
    link: Link,
    flow: int = 0,
    *,
    delay: str = "wait",
    rtol: float = 0.005,
    budget: int = BUDGET,
    seed: Seed = None,
    n_jobs: int | None = None,
) -> Estimate:
    """A flow's mean wait or sojourn, to a relative error `rtol` or from `budget` packets.

    ```
    >>> from queuebook import Exponential
    >>> from queuebook.tails import Flow
    >>> link = Link([Flow(0.6, Exponential(0.5)), Flow(0.2, Exponential(1.0))], "priority")
    >>> mean(link, flow=1, seed=0).agrees_with(1.0)
    True

    ```
    """
    flow, sojourn = check_question(link, flow, delay)
    rtol, budget = check_effort(rtol, budget)
    check_variances(link)
    found, witnesses = first_level(run_until(cycling(link, flow, sojourn), rtol, budget, seed, n_jobs))
    estimate = Estimate(found.value / link.speed, found.stderr / link.speed)
    return vouch(estimate, witnesses, rtol, "raise budget or rtol")
