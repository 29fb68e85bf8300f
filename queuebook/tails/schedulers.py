#@ imports
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from queuebook.basics import checks
from queuebook.basics.checks import Floats
from queuebook.basics.compiling import jit
from queuebook.basics.distributions import Distribution, as_distribution
#@ model
SCHEDULERS = ("fifo", "priority", "wfq", "drr")


@dataclass(frozen=True)
class Flow:
    """Poisson packets at `rate`, with sizes of the law `size`. Under DRR, `weight` is the quantum.

    ```
    >>> from queuebook import Exponential
    >>> Flow(rate=0.6, size=Exponential(0.5), weight=2).weight
    2.0

    ```
    """

    rate: float
    size: Distribution
    weight: float

    def __init__(self, rate: float, size: Any, weight: float = 1.0) -> None:
        self.__dict__.update(
            rate=checks.number("rate", rate, above=0),
            size=as_distribution("size", size),
            weight=checks.number("weight", weight, at_least=1e-100, at_most=1e100),
        )


@dataclass(frozen=True)
class Link:
    """Flows that share one transmitter, which sends `speed` units of size in a unit of time.

    ```
    >>> from queuebook import Exponential
    >>> Link([Flow(0.6, Exponential(0.5)), Flow(0.2, Exponential(1.0))], "priority").load
    0.5

    ```
    """

    flows: tuple[Flow, ...]
    scheduler: str
    speed: float

    def __init__(self, flows: Iterable[Flow], scheduler: str = "fifo", speed: float = 1.0) -> None:
        if not isinstance(flows, Iterable):
            raise TypeError(f"flows {flows!r:.60} is not a list of Flows")
        kept = tuple(checks.instance(f"flows[{j}]", flow, Flow) for j, flow in enumerate(flows))
        if not kept:
            raise ValueError("flows is empty, but a link needs at least one Flow")
        self.__dict__.update(
            flows=kept,
            scheduler=checks.choice("scheduler", scheduler, SCHEDULERS),
            speed=checks.number("speed", speed, above=0),
        )

    @property
    def load(self) -> float:
        """The share of time that the link is busy."""
        return sum(flow.rate * flow.size.mean for flow in self.flows) / self.speed


def unit_rates(link: Link) -> Floats:
    """Each flow's packets in the time that it takes to send one unit of size."""
    return np.array([flow.rate for flow in link.flows]) / link.speed


def rule_of(link: Link) -> tuple[int, Floats]:
    """The scheduler as the kernels take it."""
    return SCHEDULERS.index(link.scheduler), np.array([flow.weight for flow in link.flows])
#@ tags
@jit
def _send_by_tag(times: Floats, sizes: Floats, tags: Floats, starts: Floats) -> None:
    """Always send the waiting packet with the least tag, and of equals the earliest."""
    heap, waiting, arrived, now = np.empty(times.size, np.int64), 0, 0, -np.inf
    for _ in range(times.size):
        if waiting == 0:
            now = max(now, times[arrived])
        while arrived < times.size and times[arrived] <= now:
            place = waiting
            while place > 0 and tags[arrived] < tags[heap[(place - 1) >> 1]]:
                heap[place], place = heap[(place - 1) >> 1], (place - 1) >> 1
            heap[place], waiting, arrived = arrived, waiting + 1, arrived + 1
        starts[heap[0]], now, waiting = now, now + sizes[heap[0]], waiting - 1
        last, place, child = heap[waiting], 0, 1
        while child < waiting:
            a, b = heap[child], heap[min(child + 1, waiting - 1)]
            child += (tags[b] < tags[a]) | ((tags[b] == tags[a]) & (b < a))
            a = heap[child]
            if (tags[last] < tags[a]) | ((tags[last] == tags[a]) & (last < a)):
                break
            heap[place], place, child = a, child, 2 * child + 1
        heap[place] = last
#@ wfq
@jit
def _finish_tags(times: Floats, sizes: Floats, flows: Floats, weights: Floats) -> Floats:
    """The virtual time at which each packet would be finished in the fluid system."""
    tags, finish = np.empty(times.size), np.full(weights.size, -1.0)  # -1: no fluid backlog
    active, count = np.empty(weights.size, np.int64), 0
    virtual, free = 0.0, -np.inf
    for n in range(times.size):
        if times[n] > free:  # a new busy period: restart the clock, which keeps it precise
            for k in range(count):
                finish[active[k]] = -1.0
            virtual, count = 0.0, 0
        left = times[n] - times[n - 1] if count else 0.0
        while count:
            first, total = 0, 0.0
            for k in range(count):
                total += weights[active[k]]
                first = k if finish[active[k]] < finish[active[first]] else first
            needed = (finish[active[first]] - virtual) * total
            if needed > left:
                virtual += left / total
                break
            virtual, left, count = finish[active[first]], left - needed, count - 1
            finish[active[first]], active[first] = -1.0, active[count]
        j, free = int(flows[n]), max(free, times[n]) + sizes[n]
        if finish[j] < 0:
            active[count], finish[j], count = j, virtual, count + 1
        tags[n] = finish[j] = finish[j] + sizes[n] / weights[j]
    return tags
#@ drr
@jit
def _send_in_rounds(times: Floats, sizes: Floats, flows: Floats, quanta: Floats, starts: Floats) -> None:
    """Deficit round robin. The round is a ring, `after[j]` follows j, and `back` is its end."""
    behind, head = np.empty(times.size, np.int64), np.full(quanta.size, times.size)
    for n in range(times.size - 1, -1, -1):
        behind[n], head[int(flows[n])] = head[int(flows[n])], n
    after, deficit = np.full(quanta.size, -1), np.zeros(quanta.size)
    back, members, arrived, sent, now, paid, refused = 0, 0, 0, 0, -np.inf, False, 0
    while sent < times.size:
        if members == 0:
            now = max(now, times[arrived])
        while arrived < times.size and times[arrived] <= now:
            j, arrived = int(flows[arrived]), arrived + 1
            if after[j] < 0:
                after[j] = after[back] if members else j
                after[back if members else j], back, members = j, j, members + 1
        j = after[back]
        if head[j] >= arrived:  # found empty
            after[back] = after[j]
            after[j], deficit[j], members, paid = -1, 0.0, members - 1, False
            continue
        deficit[j], paid, n = deficit[j] + (0.0 if paid else quanta[j]), True, head[j]
        if sizes[n] <= deficit[j] * (1 + 1e-12):  # so that 0.3 covers three packets of 0.1
            starts[n], now, head[j] = now, now + sizes[n], behind[n]
            deficit[j], sent, refused = max(deficit[j] - sizes[n], 0.0), sent + 1, 0
            continue
        back, paid, refused = j, False, refused + 1
        if refused > 2 * members:  # skip the rounds in which nobody could send
            rounds, refused = np.inf, 0
            for _ in range(members):
                j = after[j]
                rounds = min(rounds, np.floor((sizes[head[j]] - deficit[j]) / quanta[j]) - 1)
            for _ in range(members):
                j = after[j]
                deficit[j] += max(rounds, 0.0) * quanta[j]
#@ serve
@jit
def _serve(rule: tuple[int, Floats], times: Floats, sizes: Floats, flows: Floats) -> Floats:
    """When each packet starts, on a link of speed 1."""
    (scheduler, weights), starts, free = rule, np.empty(times.size), -np.inf
    if scheduler == 0:
        for n in range(times.size):
            starts[n] = max(free, times[n])
            free = starts[n] + sizes[n]
    elif scheduler == 3:
        _send_in_rounds(times, sizes, flows, weights, starts)
    else:
        tags = flows if scheduler == 1 else _finish_tags(times, sizes, flows, weights)
        _send_by_tag(times, sizes, tags, starts)
    return starts


def waits(link: Link, arrivals: ArrayLike, sizes: ArrayLike, flows: ArrayLike | None = None) -> Floats:
    """Each packet's wait, given sorted arrival times, sizes, and flows numbered from 0.

    Only the link's scheduler, speed and weights matter. With one flow, `flows` may be left out.

    ```
    >>> from queuebook import Exponential
    >>> link = Link([Flow(1, Exponential(1)), Flow(1, Exponential(1))], "priority")
    >>> waits(link, arrivals=[0, 1, 2], sizes=[3, 1, 1], flows=[1, 1, 0])
    array([0., 3., 1.])

    ```
    """
    count = len(checks.instance("link", link, Link).flows)
    times = checks.array("arrivals", arrivals, ordered=True)
    sizes = checks.array("sizes", sizes, at_least=0)
    if flows is None and count > 1:
        raise ValueError(f"flows is missing, but the link has {count}; give each packet's flow")
    labels = checks.array("flows", 0 * times if flows is None else flows, at_least=0, whole=True)
    checks.same_length(arrivals=times, sizes=sizes, flows=labels)
    if not times.size:
        return times
    if labels.max() >= count:
        n = int(labels.argmax())
        raise ValueError(f"flows[{n}] = {labels[n]:g} is not below the number of flows, {count}")
    span = (float(times[-1]) - float(times[0])) * link.speed + float(sizes.max()) * sizes.size
    checks.limit("units of size", span, 1e150, "use larger units")
    times = (times - times[0]) * link.speed
    return (_serve(rule_of(link), times, sizes, labels) - times) / link.speed
