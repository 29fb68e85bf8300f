#@ imports
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from queuebook.basics import checks
from queuebook.basics.checks import Floats, Ints
from queuebook.basics.compiling import jit
from queuebook.basics.replications import checkpoint
from queuebook.tails.regeneration import Tally, Task, in_pieces
from queuebook.tails.stories import AFTER, COMPANY, EXTRA, FLOW, LEAD, LOG_GAMMA, LOG_SHARE, LONGEST, OWN, PAST, PHASE, SHAPE, SHARE, SIZE, SPAN, TIME, WINDOW, Book, _tell
from queuebook.tails.plain import _pick
#@ ratio
@jit
def _log_add(top: float, total: float, term: float) -> tuple[float, float]:
    """Add exp(term) to a sum that is kept as exp(top) * total."""
    if term > top:
        return term, total * math.exp(top - term) + 1
    return top, total + math.exp(term - top) if term > top - 25 else total


@jit
def _weight(book: Book, trace: Floats, starts: Floats, tagged: int, known: float) -> float:
    """The true density of a trace up to the time `known`, over its density under the mixture."""
    times, sizes, flows, now = trace[TIME], trace[SIZE], trace[FLOW], trace[TIME, tagged]
    opening, work = np.empty(tagged, np.int64), np.empty((5, tagged + 2))
    log_window, since, leading = work[0], work[1], work[2]
    for m in range(tagged):  # the first packet of the window that m would open
        opening[m] = _pick(times[: tagged + 1], starts[m])
        log_window[m] = math.log(now - starts[m]) if starts[m] < now else 0.0
    top, total, since[tagged] = -np.inf, 0.0, 0.0
    for c in range(len(book.plots)):
        offsets, tilts, plot, extra = book.offsets[c], book.tilts[c], book.plots[c], book.plots[c, EXTRA:]
        common = plot[LOG_SHARE] - extra[PAST] * now - extra[AFTER] * (known - now)
        for n in range(tagged, starts.size):
            phase, j = OWN if n == tagged else AFTER, int(flows[n])
            common += (offsets[phase, j] + tilts[phase, j] * sizes[n]) * (times[n] <= known)
        for m in range(tagged - 1, -1, -1):
            j = int(flows[m])
            past = offsets[PAST, j] + tilts[PAST, j] * sizes[m]
            since[m] = since[m + 1] + (offsets[WINDOW, j] + tilts[WINDOW, j] * sizes[m] - past)
            leading[m], common = offsets[LEAD, j] + tilts[LEAD, j] * sizes[m] - past, common + past
        if plot[SPAN] == 0:
            top, total = _log_add(top, total, common)
            continue
        if plot[COMPANY] > 0:
            _crowd(plot[COMPANY], leading, opening, work[3], work[4])
        decay = plot[SHAPE] / plot[SPAN] + extra[WINDOW] - extra[PAST]
        for m in range(tagged):
            if 0 < now - starts[m] <= plot[LONGEST]:
                term = plot[LOG_GAMMA] + (plot[SHAPE] - 1) * log_window[m] - decay * (now - starts[m])
                term += common + since[opening[m]]
                if plot[COMPANY] == 0:
                    top, total = _log_add(top, total, term + leading[m])
                elif term + work[4, opening[m]] > top - 25:
                    term += _log_company(plot[COMPANY], work[3], times, starts, m, opening[m])
                    top, total = _log_add(top, total, term)
    return math.exp(-top) / total
#@ company
@jit
def _log_company(rate: float, ratios: Floats, times: Floats, starts: Floats, m: int, end: int) -> float:
    """The log of the sum over every set of leads of which packet `m` is the first to start."""
    total = 0.0
    for t in range(end):
        if starts[t] > starts[m] or (starts[t] == starts[m] and t >= m):
            total *= rate * ratios[t] + (t != m)
            if t <= m:
                total += ratios[t] * math.exp(-rate * (starts[m] - times[t]))
    return math.log(total) if total > 0 else -np.inf


@jit
def _crowd(rate: float, leading: Floats, opening: Ints, ratios: Floats, bounds: Floats) -> None:
    """Each packet's ratio as a lead, and a bound on that log for each `end`, to spare most sums."""
    for k in range(bounds.size):
        bounds[k] = 0.0
    for t in range(opening.size):
        ratios[t] = math.exp(min(leading[t], 300))
        gain = math.log1p(rate * ratios[t])
        bounds[t + 1] += gain
        bounds[opening[t] + 1] -= gain
    bounds[0] = -math.log(rate)
    for k in range(1, bounds.size):
        bounds[k] += bounds[k - 1]
#@ sample
@jit
def _sample(
    rng: np.random.Generator,
    book: Book,
    levels: tuple[float, float],
    cumulative: Floats,
    runs: Floats,
    seen: Floats,
) -> int:
    """Tell stories until their packets are as many as the rows of `runs`. Returns how many."""
    trace, told, packets = np.empty((4, 256)), 0, 0
    while packets < len(runs):
        story = _pick(cumulative, rng.random())
        trace, starts, tagged, (opened, now, known) = _tell(rng, book, story, levels[1], trace)
        delay = starts[tagged] - now + book.sojourn * trace[SIZE, tagged] if tagged >= 0 else 0.0
        weight = _weight(book, trace, starts, tagged, known) if delay > levels[0] else 0.0
        for m in range(starts.size if weight > 0 and seen.size else 0):
            place = story, int(trace[PHASE, m]), int(trace[FLOW, m])
            seen[0][place] += weight * (trace[TIME, m] <= known)
            seen[1][place] += weight * (trace[TIME, m] <= known) * trace[SIZE, m]
        run = runs[told]
        run[0], run[1], run[2], run[3] = delay, weight, story, starts.size
        run[4], run[5], run[6] = opened, now - opened, known - now
        told, packets = told + 1, packets + starts.size
    return told


class Runs(NamedTuple):
    """What happened in each run, and in the late ones taken together."""

    delay: Floats
    weight: Floats  # zero unless it was late
    story: Floats
    packets: Floats
    past: Floats  # the lengths of three phases
    window: Floats
    after: Floats
    seen: Floats  # packets and their sizes, summed with the weights, by story, phase and flow


def sample(book: Book, low: float, high: float, packets: int, rng: np.random.Generator, note: bool = False) -> Runs:
    """Runs with this many packets in all. Those later than `low` are weighed, and watched to `high`."""
    checkpoint()
    runs, seen = np.empty((packets, 7)), np.zeros((2 * note, *book.tilts.shape))
    told = _sample(rng, book, (float(low), float(high)), book.plots[:, SHARE].cumsum(), runs, seen)
    delay, weight, story, length, past, window, after = runs[:told].T.copy()
    return Runs(delay, weight, story, length, past, window, after, seen)


def telling(book: Book, levels: Floats) -> Task:
    """A mixture of stories as a task, for the chance of a delay above each level."""
    check_length(book, levels[-1])

    def piece(rng: np.random.Generator, packets: int) -> Tally:
        runs = sample(book, levels[0], levels[-1], packets, rng)
        each = np.ones(runs.delay.size, np.bool_)  # every run is a cycle of its own
        return replace(Tally.of(runs.delay, runs.weight, each, levels), packets=int(runs.packets.sum()))

    return in_pieces(piece, 2**16)
#@ length
def check_length(book: Book, horizon: float) -> None:
    """Refuse traces too long to keep."""
    _, shift, shape, scale, extra, _ = book.parts.T
    squares = (shift + shape * scale + extra) ** 2 + shape * scale**2 + extra**2
    rates, loads = book.cumulative[:, :-1, -1].T, book.cumulative[:, -1, -1]
    past = rates[PAST] * (np.diff(book.cumulative[:, PAST], prepend=0) @ squares) / (1 - loads) ** 2
    rest = rates[WINDOW] * book.plots[:, SPAN] + rates[AFTER] * horizon
    checks.limit("packets in one run", (past + rest).max(), 1e6, "lower the load or the threshold")
