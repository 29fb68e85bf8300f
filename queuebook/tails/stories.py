#@ imports
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from queuebook.basics import checks
from queuebook.basics.checks import Floats, Ints
from queuebook.basics.compiling import jit
from queuebook.tails.schedulers import Link, _serve, rule_of, unit_rates
from queuebook.tails.plain import _pick
from queuebook.tails.tilting import tiltable
#@ story
LEAD, WINDOW, OWN, AFTER = np.arange(4)  # NumPy's integers: numba compiles anew for each plain one


class Question:
    """One flow's delay on a link, with time counted in units of size."""

    def __init__(self, link: Link, flow: int, sojourn: bool = False) -> None:
        self.link, self.flow, self.sojourn, self.rates = link, flow, sojourn, unit_rates(link)
        self.laws = [tiltable(f"the size of flow {j},", f.size) for j, f in enumerate(link.flows)]
        own = np.arange(self.rates.size) == flow
        self.usual = np.array([self.rates, self.rates, own, self.rates * ~own])  # by phase and flow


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
    """Stories as the kernels read them. A last, extra story holds the laws of the true past."""

    rule: tuple[int, Floats]
    load: float
    sojourn: bool
    parts: Floats  # of all the size laws, with each part's flow in a sixth column
    cumulative: Floats  # chances, by story, phase and part
    tilts: Floats  # by story, phase and flow
    offsets: Floats  # likewise: a packet adds offset + tilt * size to the log likelihood ratio
    totals: Floats  # rates, by story and phase
    plots: Floats  # by story: span, shape, company, longest window, and a constant of the density
    shares: Floats


def bind(question: Question, stories: Sequence[Story], shares: Floats) -> Book:
    """A mixture of stories, told in the given shares."""
    every, laws = [*stories, true_story(question)], question.laws
    rates, tilts = np.array([s.rates for s in every]), np.array([s.tilts for s in every])
    parts = np.vstack([np.insert(law.parts, 5, j, axis=1) for j, law in enumerate(laws)])
    checks.limit("table entries", 4 * len(every) * len(parts), 1e8, "round the sizes to fewer values")
    weighed = [law.weigh(tilts[..., j]) for j, law in enumerate(laws)]
    chances = np.concatenate([rates[..., [j]] * w[1] for j, w in enumerate(weighed)], axis=-1)
    chances[-1, LEAD] *= parts[:, 1] + parts[:, 2] * parts[:, 3] + parts[:, 4]  # biased by size
    cumulative = chances.cumsum(axis=-1)
    cumulative /= np.maximum(cumulative[..., -1:], 1e-300)
    offsets = np.log(np.maximum(rates, 1e-300) / np.maximum(question.usual, 1e-300))
    offsets -= np.stack([w[0] for w in weighed], axis=-1)

    span, shape, company = np.array([(s.span, s.shape, s.company) for s in stories], float).T
    longest = span / shape * special.gammainccinv(shape, 1e-7)
    density = shape * np.log(shape / np.where(span > 0, span, 1)) - special.gammaln(shape)
    plots = np.column_stack([span, shape, company, longest, density])
    link, totals = question.link, rates.sum(axis=-1)
    head = rule_of(link), link.load, question.sojourn
    return Book(*head, parts, cumulative, tilts, offsets, totals, plots, shares / shares.sum())
#@ fill
TIME, SIZE, FLOW, MARK = range(4)  # the rows of a trace; the mark is the packet's phase, or TRUE
TRUE = np.int64(-1)  # the last story of a book


@jit
def _draw(rng: np.random.Generator, parts: Floats, k: int, theta: float) -> float:
    """A draw from part `k`, tilted by `theta`."""
    value, shape, scale, extra = parts[k, 1], parts[k, 2], parts[k, 3], parts[k, 4]
    if shape > 0:
        gamma = rng.standard_exponential() if shape == 1 else rng.standard_gamma(shape)
        value += gamma * scale / (1 - theta * scale)
    if extra > 0:
        value += rng.standard_exponential() * extra / (1 - theta * extra)
    return float(value)


@jit
def _put(rng: np.random.Generator, book: Book, act: tuple[int, int], trace: Floats, n: int, now: float) -> int:
    """Make packet `n` arrive now, by the law of `act`: a story and a phase. Returns its part."""
    k = _pick(book.cumulative[act], rng.random())
    trace[TIME, n], trace[FLOW, n], trace[MARK, n] = now, book.parts[k, 5], TRUE if act[0] == TRUE else act[1]
    trace[SIZE, n] = _draw(rng, book.parts, k, book.tilts[act][int(book.parts[k, 5])])
    return k


@jit
def _fill(
    rng: np.random.Generator,
    book: Book,
    act: tuple[int, int],
    trace: Floats,
    n: int,
    clock: tuple[float, float, float],
) -> tuple[Floats, int, float]:
    """Add Poisson arrivals from `now` to `until`, or to `free`, which each puts off by its size."""
    (now, until, free), gap = clock, 1 / book.totals[act]
    parts, cumulative, tilts = book.parts, book.cumulative[act], book.tilts[act]
    while True:
        while n + 1 < trace.shape[1]:  # always leave room for one more
            now += gap * rng.standard_exponential()
            if not now <= min(until, free):
                return trace, n, free
            k = _pick(cumulative, rng.random())
            size, scale, theta = parts[k, 1], parts[k, 3], tilts[int(parts[k, 5])]
            if parts[k, 2] == 1 and parts[k, 4] == 0:  # the commonest parts are spared a call
                size += rng.standard_exponential() * scale / (1 - theta * scale)
            elif scale > 0:
                size = _draw(rng, parts, k, theta)
            trace[TIME, n], trace[SIZE, n], trace[FLOW, n] = now, size, parts[k, 5]
            trace[MARK, n], n, free = TRUE if act[0] == TRUE else act[1], n + 1, free + size
        full, trace = trace, np.empty((4, 2 * trace.shape[1]))
        for row in range(4):
            for m in range(n):
                trace[row, m] = full[row, m]
#@ past
@jit
def _past(rng: np.random.Generator, book: Book, trace: Floats) -> tuple[Floats, int, float]:
    """The busy period so far, as seen at a random moment: its packets, their number, its age."""
    n, now = np.int64(0), 0.0
    while rng.random() < book.load:
        k = _put(rng, book, (TRUE, LEAD), trace, n, now)
        shift, gamma, extra = book.parts[k, 1], book.parts[k, 2] * book.parts[k, 3], book.parts[k, 4]
        where = rng.random() * (shift + gamma + extra)
        scale = extra if where < extra else book.parts[k, 3] if where < extra + gamma else 0.0
        trace[SIZE, n] += scale * rng.standard_exponential()
        served = rng.random() * trace[SIZE, n]
        trace, n, now = _fill(rng, book, (TRUE, WINDOW), trace, n + 1, (now, np.inf, now + served))
    return trace, n, now
#@ tell
@jit
def _starts(book: Book, trace: Floats, n: int) -> Floats:
    return _serve(book.rule, trace[TIME, :n], trace[SIZE, :n], trace[FLOW, :n].astype(np.int64))


@jit
def _tell(
    rng: np.random.Generator, book: Book, story: int, horizon: float, trace: Floats
) -> tuple[Floats, int, int, float]:
    """One trace, its length, the tagged packet's place (-1 if void), and the window's length."""
    span, shape = book.plots[story, 0], book.plots[story, 1]
    trace, n, now = _past(rng, book, trace)
    free, window = trace[SIZE, :n].sum(), 0.0
    if span > 0:
        while True:  # leads arrive, and at least one has started when all other work is done
            _put(rng, book, (story, LEAD), trace, n, now)
            until = now + rng.standard_exponential() / book.plots[story, 2]
            trace, n, free = _fill(rng, book, (TRUE, WINDOW), trace, n + 1, (now, until, free))
            now = until
            if not now <= free:
                break
        starts, now = _starts(book, trace, n), np.inf
        for m in range(n):
            now = min(now, starts[m]) if trace[MARK, m] == LEAD else now
        while trace[TIME, n - 1] > now:  # forget what we drew beyond that start
            n -= 1
        window = rng.standard_gamma(shape) * span / shape
        clock = now, now + window, trace[SIZE, :n].sum()
        trace, n, free = _fill(rng, book, (story, WINDOW), trace, n, clock)
        now += window
        if free < now or window > book.plots[story, 3]:
            return trace, n, -1, window
    tagged = n
    _put(rng, book, (story, OWN), trace, tagged, now)
    clock = now, now + horizon - book.sojourn * trace[SIZE, tagged], free
    trace, n, _ = _fill(rng, book, (story, AFTER), trace, n + 1, clock)
    return trace, n, tagged, window
