#@ imports
import math

import numpy as np

from queuebook.basics import checks
from queuebook.basics.checks import Floats
from queuebook.basics.distributions import Exponential
from queuebook.basics.estimates import Z95, Estimate
from queuebook.basics.replications import Seed, child_seed, seed_sequence
from queuebook.tails.cross_entropy import tune
from queuebook.tails.plain import check_question, cycling
from queuebook.tails.regeneration import BUDGET, Tally, Task, check_effort, first_level, run_until, vouch
from queuebook.tails.schedulers import Link
from queuebook.tails.stories import Question
from queuebook.tails.tilting import INSTEAD, NOTHING, as_mixture, blend, tiltable
from queuebook.tails.walks import SMALLEST, check_rarity, climbing
from queuebook.tails.ways import first_stories
from queuebook.tails.weights import telling
#@ choose
class _Sampler:
    """The method that suits a question, and the packets that it may still spend."""

    def __init__(self, link: Link, flow: int, delay: str, method: str, budget: int, seed: Seed, n_jobs: int | None) -> None:
        self.link, (self.flow, self.sojourn) = link, check_question(link, flow, delay)
        self.left, self.root, self.draws, self.n_jobs = budget, seed_sequence(seed), 0, n_jobs
        self.question, self.advice = None, "raise budget or rtol"
        checks.choice("method", method, ("auto", "plain", "tilted"))
        odd = [j for j, each in enumerate(link.flows) if as_mixture(each.size) is None]
        if method == "tilted" or (method == "auto" and not odd):
            self.question = Question(link, self.flow, self.sojourn)
        elif odd:
            self.advice = f"plain simulation was used, since flow {odd[0]} has sizes {link.flows[odd[0]].size}, and {INSTEAD}"
        else:
            self.advice += ", or leave out method='plain'"

    def seed(self) -> np.random.SeedSequence:
        self.draws += 1
        return child_seed(self.root, self.draws)

    def task(self, levels: Floats, x: float, tuning: int) -> Task:
        """Runs that are aimed at `x`, after spending up to `tuning` packets on their aim."""
        if (question := self.question) is None:
            return cycling(self.link, self.flow, self.sojourn, levels)
        if self.link.scheduler == "fifo":
            gaps = tiltable("gap", Exponential(1 / question.rates.sum()))
            own = question.laws[self.flow] if self.sojourn else NOTHING
            return climbing(gaps, blend(question.laws, question.rates), levels, own)
        bound, stories = first_stories(question, x)
        check_rarity(bound)
        book, spent = tune(question, x, list(stories.values()), tuning, self.seed(), self.n_jobs)
        self.left -= spent
        return telling(book, levels)

    def run(self, task: Task, rtol: float, share: float = 1.0, **options) -> Tally:
        budget = max(int(share * self.left), 100)
        tally = run_until(task, rtol, budget, self.seed(), self.n_jobs, **options)
        self.left -= tally.packets
        return tally
#@ probability
def probability(
    link: Link,
    threshold: float,
    flow: int = 0,
    *,
    delay: str = "wait",
    rtol: float = 0.02,
    budget: int = BUDGET,
    method: str = "auto",
    seed: Seed = None,
    n_jobs: int | None = None,
) -> Estimate:
    """The chance that a packet of `flow` waits, or stays, longer than `threshold`.

    It runs until stderr / value is at most `rtol`, and warns if `budget` packets are not enough.
    `method` is "tilted", "plain", or "auto", which tilts whenever the size laws allow it.

    ```
    >>> from queuebook import Exponential
    >>> from queuebook.tails import Flow
    >>> link = Link([Flow(0.6, Exponential(0.5)), Flow(0.2, Exponential(1.0))], "priority")
    >>> probability(link, 20, flow=0, seed=0).agrees_with(1.0305768e-9)
    True

    ```
    """
    rtol, budget = check_effort(rtol, budget)
    sampler = _Sampler(link, flow, delay, method, budget, seed, n_jobs)
    x = checks.number("threshold", threshold, at_least=0) * link.speed
    tally = sampler.run(sampler.task(np.array([x]), x, budget // 4), rtol)
    found, witnesses = first_level(tally)
    return vouch(Estimate(min(found.value, 1), found.stderr), witnesses, rtol, sampler.advice)
#@ quantile
def _crossing(levels: Floats, values: Floats, tail: float) -> float:
    """Where a falling curve passes `tail`, reading it as a straight line on a log scale."""
    return float(np.interp(-math.log(tail), -np.log(np.maximum(values, 1e-300)), levels))


def _read_quantile(tally: Tally, levels: Floats, tail: float) -> tuple[Estimate, float]:
    values = tally.values
    x, k = _crossing(levels, values, tail), max(int((values > tail).sum()) - 1, 0)
    error = Z95 * tally.estimate(k).relative_error
    if error > 1 or not values[-1] < tail * math.exp(-error) < tail * math.exp(error) < values[0]:
        return Estimate(x, math.inf), tally.witnesses(k)
    low, high = (_crossing(levels, values, tail * math.exp(e)) for e in (error, -error))
    # Where the curve drops by a jump, we know only the cell of the grid that holds it.
    drops = -np.diff(values[max(k - 1, 0) : k + 3])
    blur = (levels[1] - levels[0]) * np.ptp(drops) / drops.max() / 2
    return Estimate(x, math.hypot((high - low) / (2 * Z95), blur)), tally.witnesses(k)


def quantile(
    link: Link,
    tail: float,
    flow: int = 0,
    *,
    delay: str = "wait",
    rtol: float = 0.002,
    budget: int = BUDGET,
    method: str = "auto",
    seed: Seed = None,
    n_jobs: int | None = None,
) -> Estimate:
    """The wait or sojourn that a packet of `flow` exceeds with probability `tail`.

    `rtol` is the relative error of that delay. The other arguments are those of `probability`.

    ```
    >>> from queuebook import Exponential
    >>> from queuebook.tails import Flow
    >>> link = Link([Flow(0.6, Exponential(0.5)), Flow(0.2, Exponential(1.0))], "priority")
    >>> round(quantile(link, tail=1e-9, flow=0, seed=0).value)
    20

    ```
    """
    rtol, budget = check_effort(rtol, budget)
    sampler = _Sampler(link, flow, delay, method, budget, seed, n_jobs)
    tail = checks.number("tail", tail, at_least=SMALLEST * 1e10, below=1)
    own = link.flows[sampler.flow].size
    nonzero = float(np.mean(getattr(own, "values", 1) > 0)) if sampler.sojourn else 0.0
    if tail >= link.load + (1 - link.load) * nonzero:
        return Estimate(0, 0)  # so many packets have no delay at all

    x, wide = min(each.size.mean for each in link.flows), np.linspace(0, 2, 101)
    for _ in range(60):  # short, untuned runs find the neighbourhood
        levels = x * wide
        task = sampler.task(levels, x, 0)
        tally = sampler.run(task, 0.2, 0.03, read=lambda t: (t.estimate(50), t.witnesses(50)), witnesses=3)
        x, before = max(_crossing(levels, tally.values, tail), x / 8), x
        if abs(x / before - 1) < 0.1 or sampler.left < budget / 2:
            break

    for _ in range(4):
        reach = 0.2 + 1 / math.log(link.load / tail) ** 2 if tail < link.load / 4 else 1
        levels = x * np.linspace(1 - reach, 1 + reach, 401)

        def read(tally: Tally, levels: Floats = levels) -> tuple[Estimate, float]:
            found, witnesses = _read_quantile(tally, levels, tail)
            outside = found.value in (levels[0], levels[-1])  # then stop as soon as that is sure
            return (Estimate(found.value, 0) if outside else found), witnesses

        tally = sampler.run(sampler.task(levels, x, sampler.left // 4), rtol, read=read)
        found, witnesses = _read_quantile(tally, levels, tail)
        if found.stderr < math.inf or sampler.left <= 0:
            break
        x = found.value or x / 8
    return vouch(Estimate(found.value / link.speed, found.stderr / link.speed), witnesses, rtol, sampler.advice)
