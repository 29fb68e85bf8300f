#@ imports
from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from queuebook.basics.checks import Floats
from queuebook.basics.replications import Seed, child_seed, replicate, seed_sequence
from queuebook.tails.stories import AFTER, LEAD, PAST, WINDOW, Book, Question, Story, bind
from queuebook.tails.weights import check_length, sample
#@ pilot
BINS = 200


@dataclass(frozen=True, eq=False)
class Pilot:
    """What the late runs of a trial looked like, in sums weighted by their likelihood ratios."""

    counts: Floats  # packets, by story, phase and flow
    work: Floats  # their sizes
    sums: Floats  # by story: 1, the weight, past, window, window², after; unweighted: 1, packets
    reached: Floats  # how many runs got to each fraction of the level

    def __add__(self, other: "Pilot") -> "Pilot":
        return Pilot(*(getattr(self, f.name) + getattr(other, f.name) for f in fields(self)))


def pilot(book: Book, level: float, packets: int, seed: Seed, n_jobs: int | None) -> Pilot:
    check_length(book, level)

    def task(rng: np.random.Generator, budget: int) -> Pilot:
        runs = sample(book, level, level, budget, rng, note=True)
        w, window, story = runs.weight, runs.window, runs.story.astype(int)
        columns = w, w * w, w * runs.past, w * window, w * window**2, w * runs.after, None, runs.packets
        sums = np.transpose([np.bincount(story, c, len(book.plots)) for c in columns])
        fraction = np.minimum(runs.delay / level, 1) if level else np.sign(runs.delay)
        reached = np.bincount((fraction * BINS).astype(int), minlength=BINS + 1)
        return Pilot(runs.seen[0], runs.seen[1], sums, reached.astype(float))

    return replicate(task, packets, block=2**16, seed=seed, n_jobs=n_jobs)
#@ refit
BUSIEST = 0.8  # a past that is tilted to a higher load costs more packets than it saves


def refit(question: Question, story: Story, counts: Floats, work: Floats, sums: Floats) -> Story:
    """Move a story towards the weighted averages of its late runs, as far as they can be trusted."""
    total, squares, past, window, window_squared, after = sums[:6]
    if not squares:
        return story
    laws, runs, load = question.laws, total**2 / squares, question.link.load
    means = np.transpose([law.rough.tilted_mean(t) for law, t in zip(laws, story.tilts.T, strict=True)])
    exposure = np.array([[past], [counts[LEAD].sum()], [window], [total], [after]]) + 0 * means
    busy = story.rates[PAST] @ means[PAST]
    for _ in range(10):  # the past's exposure depends on the load that we are fitting
        exposure[PAST] = past + total * means[PAST] / (1 - busy)
        busy = (busy + min(counts[PAST] @ (means[PAST] / exposure[PAST]), max(BUSIEST, load))) / 2
    bias = np.ones_like(means)
    bias[PAST] += np.array([law.scv for law in laws]) * (1 - past / exposure[PAST])

    step, expected = runs / (runs + story.rates.size), story.rates * exposure
    counts = step * counts + (1 - step) * expected
    work = step * work / bias + (1 - step) * expected * means
    rates = np.divide(counts, exposure, out=story.rates.copy(), where=exposure > 0)
    means = np.divide(work, counts, out=means, where=counts > 0)
    rates[[PAST, WINDOW, AFTER]] = np.maximum(rates, question.usual)[[PAST, WINDOW, AFTER]]
    tilts = np.transpose([law.tilt_for(m / law.mean) for law, m in zip(laws, means.T, strict=True)])
    busy = rates[PAST] @ [law.tilted_mean(t) for law, t in zip(laws, tilts[PAST], strict=True)]
    if busy > max(BUSIEST, load):
        kept = max(BUSIEST - load, 0) / (busy - load)
        rates[PAST], tilts[PAST] = kept * rates[PAST] + (1 - kept) * question.rates, kept * tilts[PAST]
    if not story.span:
        return Story(rates, tilts)

    step = runs / (runs + 2)
    span = step * window / total + (1 - step) * story.span
    square = step * window_squared / total + (1 - step) * story.span**2 * (1 + 1 / story.shape)
    return Story(rates, tilts, span, max(span**2 / (square - span**2) / 2, 1), story.company)
#@ tune
def tune(
    question: Question,
    x: float,
    first: Sequence[Story],
    budget: int,
    seed: Seed = None,
    n_jobs: int | None = None,
    guard: float = 0.3,
) -> tuple[Book, int]:
    """A mixture tuned for delays above `x`, and the packets that it took.

    The `first` stories stay in the mixture as they are, with a share `guard` between them.
    """
    root, count = seed_sequence(seed), len(first)
    tuned, even = list(first), np.full(count, 1 / count)
    shares, enough = even, 100 + 10 * question.usual.size
    packets, spent, good = 2**16, 0, 0

    def mixture() -> Book:
        return bind(question, [*tuned, *first], np.append((1 - guard) * shares, guard * even) + 1e-12)

    for step in range(40):
        if good == 2 or spent + packets > budget:
            break
        book = mixture()
        trial, level = pilot(book, x, packets, child_seed(root, 2 * step), n_jobs), x
        spent += int(trial.sums[:, -1].sum())
        above = trial.reached[::-1].cumsum()[::-1]
        if above[0] >= 10 * enough and above[-1] < enough / 4:  # too few were late: aim lower
            level = x * np.flatnonzero(above >= enough)[-1] / BINS
            trial = pilot(book, level, packets, child_seed(root, 2 * step + 1), n_jobs)
            spent += int(trial.sums[:, -1].sum())
        counts, work, sums = (a[:count] + a[count:] for a in (trial.counts, trial.work, trial.sums))
        total, squares = sums[:, :2].sum(axis=0)
        runs = total**2 / squares if squares else 0.0
        tuned = [refit(question, *each) for each in zip(tuned, counts, work, sums, strict=True)]
        if runs:
            best = np.sqrt(sums[:, 1] * sums[:, 6] ** 2 / np.maximum(sums[:, 7], 1))
            shares = shares + runs / (runs + count) * (best / best.sum() - shares)
        good += level == x and runs >= enough / 2
        if runs < enough:
            packets *= 2
    return mixture(), spent
