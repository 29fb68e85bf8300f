#@ imports
import math
from typing import Any

import numpy as np
from scipy import optimize, stats

from queuebook.basics import checks
from queuebook.tails.plain import check_question, check_variances
from queuebook.tails.schedulers import Link, unit_rates
from queuebook.tails.tilting import NOTHING, Mixture, tiltable
#@ mean
def _classes(link: Link, flow: int) -> tuple[range, range, range]:
    """The flows that go before this one, those that queue with it, and those that go after."""
    if link.scheduler not in ("fifo", "priority"):
        raise ValueError(
            f"scheduler {link.scheduler!r} has no exact formula, as 'fifo' and 'priority' have; "
            "use mean, probability or quantile"
        )
    count = len(link.flows)
    first, end = (0, count) if link.scheduler == "fifo" else (flow, flow + 1)
    return range(first), range(first, end), range(end, count)


def exact_mean(link: Link, flow: int = 0, *, delay: str = "wait") -> float:
    """A flow's mean wait or sojourn under FIFO or priority, by Cobham's formula.

    ```
    >>> from queuebook import Exponential
    >>> from queuebook.tails import Flow
    >>> link = Link([Flow(0.6, Exponential(0.5)), Flow(0.2, Exponential(1.0))], "priority")
    >>> round(exact_mean(link, 0), 9), round(exact_mean(link, 1), 9)
    (0.5, 1.0)

    ```
    """
    flow, sojourn = check_question(link, flow, delay)
    (higher, equal, _), rates = _classes(link, flow), unit_rates(link)
    check_variances(link)
    loads = rates * [each.size.mean for each in link.flows]
    residual = rates @ [each.size.second_moment for each in link.flows] / 2
    spare = 1 - loads[list(higher)].sum()
    wait = residual / (spare * (spare - loads[list(equal)].sum()))
    return float(wait + sojourn * link.flows[flow].size.mean) / link.speed
#@ transform
def _mgf(law: Mixture, theta: Any) -> Any:
    pieces = np.array_split(theta, 1 + theta.size * len(law.parts) // 2**20)  # to bound the memory
    return np.concatenate([np.exp(law.log_terms(piece)).sum(axis=-1) for piece in pieces])


class _Delay:
    """The moment generating function of one flow's delay, at speed 1."""

    def __init__(self, link: Link, flow: int, sojourn: bool) -> None:
        self.higher, self.equal, self.lower = _classes(link, flow)
        self.laws = [tiltable(f"the size of flow {j},", f.size) for j, f in enumerate(link.flows)]
        self.rates, self.idle = unit_rates(link), 1 - link.load
        self.own = self.laws[flow] if sojourn else NOTHING

    def kappa(self, flows: range, theta: Any) -> Any:
        return sum((self.rates[j] * (_mgf(self.laws[j], theta) - 1) for j in flows), 0 * theta)

    def mgf(self, z: Any, theta: Any) -> Any:
        """E exp(z delay), given the theta for which theta - kappa(higher, theta) = z."""
        above = self.idle * theta + self.kappa(self.lower, theta)
        return _mgf(self.own, z) * above / (z - self.kappa(self.equal, theta))

    def theta(self, z: Any) -> Any:
        """That theta, by iteration with Aitken's acceleration."""
        theta = z
        for _ in range(200):
            once = z + self.kappa(self.higher, theta)
            if (abs(once - theta) <= 1e-14 * (abs(theta) + self.rates.sum())).all():
                break
            twice = z + self.kappa(self.higher, once)
            bend = twice - 2 * once + theta
            usable = abs(bend) > 1e-15 * abs(theta)
            theta = twice - usable * (twice - once) ** 2 / np.where(usable, bend, 1)
        return theta

    def damping(self, x: float) -> float:
        """The real z at which Chernoff's bound on P(delay > x) is least."""
        limit, scale = min(law.limit for law in self.laws), max(law.mean for law in self.laws)
        low, high = 1e-7 / scale, min(limit * (1 - 1e-9), 1e7 / scale)
        for _ in range(4):
            theta = np.geomspace(low, high, 41)
            with np.errstate(all="ignore"):
                z = theta - self.kappa(self.higher, theta)
                valid = (z > self.kappa(self.equal, theta)) & (np.diff(z, prepend=0) > 0)
                valid[:-1] &= (z[1:] > z[:-1]) | (_ < 3)
                bound = np.log(self.mgf(z, theta)) - z * x
            best = int(np.where(valid & np.isfinite(bound), bound, np.inf).argmin())
            low, high = theta[max(best - 1, 0)], theta[min(best + 1, 40)]
        return float(z[best])
#@ invert
def _invert(delay: _Delay, x: float) -> float:
    smooth = all(law.parts[:, 2].min() >= 1 and law.scv > 0.02 for law in delay.laws)
    terms, damping = 200 if smooth else 2000, delay.damping(x)
    shift = 10.0 if abs(damping * x - 10) > 0.5 else 11.0  # keep away from 0 / 0 at z = 0
    k = np.arange(terms + 21)
    z = damping - (shift + 1j * np.pi * k) / x
    # A packet that finds the link idle and has a fixed size makes a jump, which we add by hand.
    points = delay.own.parts[delay.own.parts[:, 2] == 0]
    jumps = delay.idle * points[:, 0].sum()
    of_jumps = delay.idle * _mgf(Mixture(points), z) if len(points) else 0
    transform = (delay.mgf(z, delay.theta(z)) - of_jumps - (1 - jumps)) / z
    series = (-1.0) ** k * transform.real * np.where(k == 0, 0.5, 1)
    total = series.cumsum()[terms:] @ stats.binom.pmf(np.arange(21), 20, 0.5)
    by_hand = delay.idle * points[points[:, 1] > x, 0].sum()
    return float(np.clip(math.exp(shift - damping * x) / x * total + by_hand, 0, 1))


def exact_probability(link: Link, threshold: float, flow: int = 0, *, delay: str = "wait") -> float:
    """P(delay > threshold) under FIFO or priority, by inverting its transform.

    ```
    >>> from queuebook import Exponential
    >>> from queuebook.tails import Flow
    >>> link = Link([Flow(0.6, Exponential(0.5)), Flow(0.2, Exponential(1.0))], "priority")
    >>> f"{exact_probability(link, 60, flow=1):.5e}"
    '1.19761e-10'

    ```
    """
    flow, sojourn = check_question(link, flow, delay)
    x = checks.number("threshold", threshold, at_least=0) * link.speed
    law = _Delay(link, flow, sojourn)
    if x <= 1e-12 * min(each.mean for each in law.laws):
        return 1 - law.idle * float(law.own.parts[~law.own.parts[:, 1:].any(axis=1), 0].sum())
    return _invert(law, x) if law.damping(x) * x < 1e4 else 0.0


def exact_quantile(link: Link, tail: float, flow: int = 0, *, delay: str = "wait") -> float:
    """The delay that is exceeded with probability `tail`, under FIFO or priority.

    ```
    >>> from queuebook import Exponential
    >>> from queuebook.tails import Flow
    >>> link = Link([Flow(0.6, Exponential(0.5)), Flow(0.2, Exponential(1.0))], "priority")
    >>> round(exact_quantile(link, tail=1e-9, flow=0), 4)
    20.0301

    ```
    """
    tail = checks.number("tail", tail, at_least=1e-100, below=1)

    def excess(x: float) -> float:
        return math.log(max(exact_probability(link, x, flow, delay=delay), 1e-300) / tail)

    if excess(0) <= 0:
        return 0.0
    low, high = 0.0, exact_mean(link, flow, delay=delay) / link.load
    while excess(high) > 0:
        low, high = high, 2 * high
    return float(optimize.brentq(excess, low, high, xtol=1e-10 * high))
