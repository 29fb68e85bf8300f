#@ imports
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import special

from queuebook.basics import checks
from queuebook.basics.checks import Floats
from queuebook.basics.compiling import jit
from queuebook.tails.schedulers import Link, _serve, rule_of, unit_rates
from queuebook.tails.plain import _pick
from queuebook.tails.tilting import tiltable
#@ story
# NumPy's integers, since numba compiles a function anew for each plain constant that it is given.
PAST, LEAD, WINDOW, OWN, AFTER = np.arange(5)


class Question:
    """One flow's delay on a link, with time counted in units of size."""

    def __init__(self, link: Link, flow: int, sojourn: bool = False) -> None:
        self.link, self.flow, self.sojourn, self.rates = link, flow, sojourn, unit_rates(link)
        self.laws = [tiltable(f"the size of flow {j},", f.size) for j, f in enumerate(link.flows)]
        self.usual = np.tile(self.rates, (5, 1))  # the true rates, by phase and flow
        self.usual[OWN], self.usual[AFTER, flow] = np.arange(self.rates.size) == flow, 0


@dataclass(frozen=True, eq=False)
class Story:
    """One way to be late. In the phases LEAD and OWN, the rates are chances that add up to 1."""

    rates: Floats  # by phase and flow
    tilts: Floats  # of the sizes, likewise
    span: float = 0.0  # the window's mean length; 0 for a story with no lead and no window
    shape: float = 1.0  # of the gamma law of that length
    company: float = 0.0  # the rate of further leads while the first one waits


def true_story(question: Question, span: float = 0.0) -> Story:
    """The story in which nothing is tilted."""
    rates = question.usual.copy()
    rates[LEAD] /= rates[LEAD].sum()
    return Story(rates, np.zeros_like(rates), span)
#@ book
class Book(NamedTuple):
    """A mixture of stories, as the kernels read it."""

    rule: tuple[int, Floats]
    sojourn: bool
    parts: Floats  # of all the size laws, with each part's flow in a sixth column
    cumulative: Floats  # rates, by story, phase and part; as a last phase, the loads of the past
    tilts: Floats  # by story, phase and flow
    offsets: Floats  # likewise: a packet adds offset + tilt * size to the log likelihood ratio
    plots: Floats  # by story, the numbers named below


SHARE, SPAN, SHAPE, COMPANY, LONGEST, LOG_SHARE, LOG_GAMMA, EXTRA = range(8)


def bind(question: Question, stories: Sequence[Story], shares: Floats) -> Book:
    """A mixture of stories, told in the given shares."""
    rates, tilts = np.array([s.rates for s in stories]), np.array([s.tilts for s in stories])
    parts = np.vstack([np.insert(law.parts, 5, j, axis=1) for j, law in enumerate(question.laws)])
    checks.limit("table entries", 6 * len(stories) * len(parts), 1e8, "round the sizes to fewer values")
    weighed = [law.weigh(tilts[..., j]) for j, law in enumerate(question.laws)]
    by_part = np.concatenate([rates[..., [j]] * w[1] for j, w in enumerate(weighed)], axis=-1)
    means = np.hstack([law.part_means(tilts[:, PAST, j]) for j, law in enumerate(question.laws)])
    cumulative = np.hstack([by_part, (by_part[:, PAST] * means)[:, None]]).cumsum(axis=-1)
    offsets = np.log(np.maximum(rates, 1e-300) / np.maximum(question.usual, 1e-300))
    offsets -= np.stack([w[0] for w in weighed], axis=-1)

    span, shape, company = np.array([(s.span, s.shape, s.company) for s in stories], float).T
    shares, longest = shares / shares.sum(), span / shape * special.gammainccinv(shape, 1e-7)
    log_share = np.log(shares * (1 - cumulative[:, -1, -1]) / (1 - question.link.load))
    log_gamma = shape * np.log(shape / np.where(span > 0, span, 1)) - special.gammaln(shape)
    extra = (rates - question.usual).sum(axis=-1)  # one column for each phase, from EXTRA on
    plots = np.column_stack([shares, span, shape, company, longest, log_share, log_gamma, extra])
    return Book(rule_of(question.link), question.sojourn, parts, cumulative, tilts, offsets, plots)
#@ fill
TIME, SIZE, FLOW, PHASE = range(4)  # the rows of a trace
Act: TypeAlias = tuple[int, int]  # a story, and one of its phases
Clock: TypeAlias = tuple[float, float, float]


@jit
def _draw(rng: np.random.Generator, parts: Floats, k: int, theta: float) -> float:
    """A draw from part `k`, tilted by `theta`."""
    value, shape, scale, extra = parts[k, 1], parts[k, 2], parts[k, 3], parts[k, 4]
    if shape > 0:
        value += rng.standard_gamma(shape) * scale / (1 - theta * scale)
    if extra > 0:
        value += rng.standard_exponential() * extra / (1 - theta * extra)
    return float(value)


@jit
def _put(rng: np.random.Generator, book: Book, act: Act, trace: Floats, n: int, now: float) -> int:
    """Make packet `n` arrive now, and return the part that its size came from."""
    k = _pick(book.cumulative[act], rng.random() * book.cumulative[act][-1])
    phase, flow = act[1] % 5, book.parts[k, 5]
    trace[TIME, n], trace[FLOW, n], trace[PHASE, n] = now, flow, phase
    trace[SIZE, n] = _draw(rng, book.parts, k, book.tilts[act[0], phase, int(flow)])
    return k


@jit
def _fill(
    rng: np.random.Generator, book: Book, act: Act, trace: Floats, n: int, clock: Clock
) -> tuple[Floats, int, float]:
    """Add Poisson arrivals from `now` to `until`, or to `free`, which each puts off by its size."""
    parts, cumulative, tilts = book.parts, book.cumulative[act], book.tilts[act]
    (now, until, free), rate = clock, cumulative[-1]
    while True:
        while n + 1 < trace.shape[1]:  # always leave room for one more
            now += rng.standard_exponential() / rate
            if not now <= min(until, free):
                return trace, n, free
            k = _pick(cumulative, rng.random() * rate)
            size, scale, theta = parts[k, 1], parts[k, 3], tilts[int(parts[k, 5])]
            if parts[k, 2] == 1 and parts[k, 4] == 0:  # the commonest parts are spared a call
                size += rng.standard_exponential() * scale / (1 - theta * scale)
            elif scale > 0:
                size = _draw(rng, parts, k, theta)
            trace[TIME, n], trace[SIZE, n], trace[FLOW, n] = now, size, parts[k, 5]
            trace[PHASE, n], n, free = act[1], n + 1, free + size
        full, trace = trace, np.empty((4, 2 * trace.shape[1]))
        for row in range(4):
            for m in range(n):
                trace[row, m] = full[row, m]
#@ past
@jit
def _past(rng: np.random.Generator, book: Book, story: int, trace: Floats) -> tuple[Floats, int, float, float]:
    """The busy period so far, at a random moment: its packets, their number, its age, its work."""
    n, now, work, by_load = np.int64(0), 0.0, 0.0, (story, PAST + 5)
    while rng.random() < book.cumulative[by_load][-1]:
        k = _put(rng, book, by_load, trace, n, now)
        _, shift, shape, scale, extra, flow = book.parts[k]
        theta = book.tilts[story, PAST, int(flow)]
        scale, extra = scale / (1 - theta * scale), extra / (1 - theta * extra)
        # Bias the size by its length: one of its terms, picked by its mean, gains an exponential.
        where = rng.random() * (shift + shape * scale + extra)
        gain = extra if where < extra else scale if where < extra + shape * scale else 0.0
        trace[SIZE, n] += gain * rng.standard_exponential()
        served = rng.random() * trace[SIZE, n]
        work += trace[SIZE, n] - served
        trace, n, now = _fill(rng, book, (story, PAST), trace, n + 1, (now, np.inf, now + served))
    return trace, n, now, now + work
#@ tell
@jit
def _tell(
    rng: np.random.Generator, book: Book, story: int, horizon: float, trace: Floats
) -> tuple[Floats, Floats, int, Clock]:
    """One trace, its packets' starts, the tagged one's place (-1 if void), and three times."""
    trace, n, now, free = _past(rng, book, story, trace)
    plot, opened = book.plots[story], now
    if plot[SPAN] > 0:
        while now <= free:  # leads arrive, and one has started by the time all else is sent
            _put(rng, book, (story, LEAD), trace, n, now)
            until = now + rng.standard_exponential() / plot[COMPANY]
            trace, n, free = _fill(rng, book, (story, PAST), trace, n + 1, (now, until, free))
            now = until
        if n > 1:  # a lone lead starts at once
            starts, opened = _serve(book.rule, trace[TIME, :n], trace[SIZE, :n], trace[FLOW, :n]), np.inf
            for m in range(n):
                opened = min(opened, starts[m]) if trace[PHASE, m] == LEAD else opened
        while trace[TIME, n - 1] > opened:  # forget what we drew beyond that start
            n -= 1
        free, now = 0.0, opened + rng.standard_gamma(plot[SHAPE]) * plot[SPAN] / plot[SHAPE]
        for m in range(n):
            free += trace[SIZE, m]
        trace, n, free = _fill(rng, book, (story, WINDOW), trace, n, (opened, now, free))
        if free < now or now - opened > plot[LONGEST]:
            return trace, trace[TIME, :n], -1, (opened, now, now)
    tagged = n
    _put(rng, book, (story, OWN), trace, tagged, now)
    until = now + horizon - book.sojourn * trace[SIZE, tagged]
    trace, n, _ = _fill(rng, book, (story, AFTER), trace, n + 1, (now, until, free))
    starts, known = _serve(book.rule, trace[TIME, :n], trace[SIZE, :n], trace[FLOW, :n]), now
    for m in range(n):
        known = max(known, starts[m]) if starts[m] <= min(starts[tagged], until) else known
    return trace, starts, tagged, (opened, now, known)
