#@ imports
import math
from dataclasses import dataclass, replace

import numpy as np

from queuebook.basics import checks
from queuebook.basics.checks import Floats, Ints
from queuebook.basics.compiling import jit
from queuebook.basics.replications import checkpoint
from queuebook.tails.regeneration import Tally, Task
from queuebook.tails.stories import AFTER, FLOW, LEAD, MARK, OWN, SIZE, TIME, WINDOW, Book, _starts, _tell
from queuebook.tails.plain import _pick
#@ company
@jit
def _log_company(book: Book, story: int, trace: Floats, starts: Floats, m: int, end: int) -> float:
    """The sum over every set of leads of which packet `m` is the first to start."""
    offsets, tilts, rate = book.offsets[story, LEAD], book.tilts[story, LEAD], book.plots[story, 2]
    total = 0.0
    for t in range(end):
        if starts[t] > starts[m] or (starts[t] == starts[m] and t >= m):
            ratio = math.exp(offsets[int(trace[FLOW, t])] + tilts[int(trace[FLOW, t])] * trace[SIZE, t])
            total *= rate * ratio + (t != m)
            if t <= m:
                total += ratio * math.exp(-rate * (starts[m] - trace[TIME, t]))
    return math.log(total) if total > 0 else -np.inf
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
    now, times, sizes, flows = trace[TIME, tagged], trace[TIME], trace[SIZE], trace[FLOW]
    opening, logs, since = np.empty(tagged, np.int64), np.empty(tagged), np.zeros(tagged + 1)
    for m in range(tagged):  # the first packet of the window that m would open, and its log length
        opening[m] = _pick(times[: tagged + 1], starts[m])
        logs[m] = math.log(now - starts[m]) if starts[m] < now else 0.0
    top, total = -np.inf, 0.0
    for c in range(book.shares.size):
        offsets, tilts, (span, shape, company, longest, density) = book.offsets[c], book.tilts[c], book.plots[c]
        common = math.log(book.shares[c]) - (book.totals[c, AFTER] - book.totals[-1, AFTER]) * (known - now)
        for n in range(tagged, starts.size):
            phase, j = OWN if n == tagged else AFTER, int(flows[n])
            common += (offsets[phase, j] + tilts[phase, j] * sizes[n]) * (times[n] <= known)
        if span == 0:
            top, total = _log_add(top, total, common)
            continue
        decay = book.totals[c, WINDOW] - book.totals[-1, WINDOW] + shape / span
        for m in range(tagged - 1, -1, -1):
            j, window = int(flows[m]), now - starts[m]
            since[m] = since[m + 1] + offsets[WINDOW, j] + tilts[WINDOW, j] * sizes[m]
            if 0 < window <= longest:
                term = common + density + (shape - 1) * logs[m] - decay * window + since[opening[m]]
                if company > 0:
                    term += _log_company(book, c, trace, starts, m, opening[m])
                else:
                    term += offsets[LEAD, j] + tilts[LEAD, j] * sizes[m]
                top, total = _log_add(top, total, term)
    return math.exp(-top) / total
#@ sample
@jit
def _sample(
    rng: np.random.Generator, book: Book, level: float, horizon: float, budget: int
) -> tuple[Floats, Floats, Floats, int]:
    """Tell stories for `budget` packets. Those later than `level` get a weight, and are noted."""
    runs, cumulative = np.zeros((6, budget)), book.shares.cumsum()
    counts, work = np.zeros(book.tilts.shape), np.zeros(book.tilts.shape)
    trace, told, packets = np.empty((4, 256)), 0, 0
    while packets < budget:
        story = _pick(cumulative, rng.random())
        trace, n, tagged, window = _tell(rng, book, story, horizon, trace)
        delay, weight, watched = 0.0, 0.0, 0.0
        if tagged >= 0:
            starts, now, own = _starts(book, trace, n), trace[TIME, tagged], book.sojourn * trace[SIZE, tagged]
            delay = starts[tagged] - now + own
            if delay > level:
                known, last = now, min(starts[tagged], now + horizon - own)
                for m in range(n):
                    known = max(known, starts[m]) if starts[m] <= last else known
                weight, watched = _weight(book, trace, starts, tagged, known), known - now
                for m in range(n):
                    if trace[MARK, m] >= 0 and trace[TIME, m] <= known:
                        place = story, int(trace[MARK, m]), int(trace[FLOW, m])
                        counts[place] += weight
                        work[place] += weight * trace[SIZE, m]
        for row, value in enumerate((delay, weight, float(story), window, watched, float(n))):
            runs[row, told] = value
        told, packets = told + 1, packets + n
    return runs[:, :told], counts, work, packets


def telling(book: Book, levels: Floats) -> Task:
    """A mixture of stories as a task, for the chance of a delay above each level."""
    check_length(book, levels[-1])

    def task(rng: np.random.Generator, budget: int) -> Tally:
        checkpoint()
        runs, _, _, packets = _sample(rng, book, levels[0], levels[-1], budget)
        each = np.ones(runs.shape[1], np.bool_)  # every run is a cycle of its own
        return replace(Tally.of(runs[0].copy(), runs[1].copy(), each, levels), packets=packets)

    return task


def check_length(book: Book, horizon: float) -> None:
    """Refuse traces too long to keep."""
    _, shift, shape, scale, extra, _ = book.parts.T
    chances = np.diff(book.cumulative[-1, WINDOW], prepend=0)
    square = chances @ ((shift + shape * scale + extra) ** 2 + shape * scale**2 + extra**2)
    past = book.totals[-1, WINDOW] ** 2 * square / (1 - book.load) ** 2
    rest = book.totals[:-1, WINDOW] * book.plots[:, 0] + book.totals[:-1, AFTER] * horizon
    checks.limit("packets in one run", past + rest.max(), 2e6, "lower the load or the threshold")
