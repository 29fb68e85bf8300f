#@ imports
import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from queuebook.basics import checks
from queuebook.basics.checks import Floats
from queuebook.basics.compiling import jit
from queuebook.basics.estimates import Estimate
from queuebook.basics.replications import Seed, child_seed, replicate, seed_sequence
#@ sums
@jit
def _credit(sums: Floats, level: int, reward: float, count: float) -> None:
    square = reward * reward
    sums[0, level] += reward
    sums[1, level] += square
    sums[2, level] += reward * count
    sums[3, level] += square * square


@jit
def _sum_cycles(
    delays: Floats, rewards: Floats, opens: NDArray[np.bool_], levels: Floats
) -> tuple[Floats, Floats]:
    sums, counts = np.zeros((4, levels.size)), np.zeros(3)
    earned, count, top = np.zeros(levels.size), 0.0, 0
    for n in range(delays.size):
        count += delays[n] >= 0
        passed = 0
        while passed < levels.size and delays[n] > levels[passed]:
            earned[passed] += rewards[n]
            passed += 1
        top = max(top, passed)
        if n + 1 == delays.size or opens[n + 1]:
            for level in range(top):
                _credit(sums, level, earned[level], count)
                earned[level] = 0.0
            counts[0], counts[1], counts[2] = counts[0] + 1, counts[1] + count, counts[2] + count**2
            count, top = 0.0, 0
    return sums, counts
#@ tally
@dataclass(frozen=True, eq=False)
class Tally:
    """Sums over independent cycles, with a reward R at each of several levels and a count N."""

    sums: Floats  # of R, R², RN and R⁴, by level
    counts: Floats  # of 1, N and N²
    packets: int  # the work that it took

    @classmethod
    def of(cls, delays: Floats, rewards: Floats, opens: NDArray[np.bool_], levels: Floats) -> Self:
        """A packet earns its reward at each level below its delay; a negative delay is left out."""
        return cls(*_sum_cycles(delays, rewards, opens, levels), delays.size)

    def __add__(self, other: "Tally") -> "Tally":
        packets = self.packets + other.packets
        return Tally(self.sums + other.sums, self.counts + other.counts, packets)

    @property
    def values(self) -> Floats:
        return np.asarray(self.sums[0] / max(self.counts[1], 1))

    def estimate(self, level: int = 0) -> Estimate:
        """The ratio estimate. With no reward or only one cycle, its error is unknown."""
        (cycles, count, count_squared), ratio = self.counts, self.values[level]
        if ratio == 0 or cycles < 2:
            return Estimate(ratio, math.inf)
        spread = self.sums[1, level] - 2 * ratio * self.sums[2, level] + ratio**2 * count_squared
        return Estimate(ratio, math.sqrt(max(spread, 0) * cycles / (cycles - 1)) / count)

    def witnesses(self, level: int = 0) -> float:
        """In effect, how many cycles the standard error rests on."""
        squares, fourths = self.sums[1, level], self.sums[3, level]
        return float(squares**2 / fourths) if fourths else 0.0
#@ run
Task: TypeAlias = Callable[[np.random.Generator, int], Tally]
Reading: TypeAlias = Callable[[Tally], tuple[Estimate, float]]
BLOCK, BUDGET, WITNESSES = 2**18, 300_000_000, 30


def in_pieces(piece: Task, most: int) -> Task:
    """A task that does its work a little at a time, so that it stays in the processor's cache."""

    def task(rng: np.random.Generator, packets: int) -> Tally:
        tally = piece(rng, min(most, packets))
        while tally.packets < packets:
            tally += piece(rng, min(most, packets - tally.packets))
        return tally

    return task


def first_level(tally: Tally) -> tuple[Estimate, float]:
    return tally.estimate(), tally.witnesses()


def check_effort(rtol: float, budget: int) -> tuple[float, int]:
    rtol = checks.number("rtol", rtol, at_least=1e-9, below=1)
    return rtol, checks.integer("budget", budget, at_least=1000, at_most=10**13)


def run_until(
    task: Task,
    rtol: float,
    budget: int,
    seed: Seed,
    n_jobs: int | None,
    read: Reading = first_level,
    witnesses: float = WITNESSES,
) -> Tally:
    """Run `task(rng, packets)` in waves until the estimate is good or the budget is spent."""
    root, wave = seed_sequence(seed), 0
    tally = replicate(task, min(BLOCK, budget), block=BLOCK, seed=child_seed(root, 0), n_jobs=n_jobs)
    while tally.packets < budget:
        estimate, seen = read(tally)
        growth = max(min(estimate.relative_error / rtol, 3) ** 2, witnesses / max(seen, 1))
        if growth <= 1:
            break
        wanted = math.ceil(tally.packets * min(1.1 * growth - 1, 7) / BLOCK) * BLOCK
        wave, packets = wave + 1, min(wanted, budget - tally.packets)
        tally += replicate(task, packets, block=BLOCK, seed=child_seed(root, wave), n_jobs=n_jobs)
    return tally


def vouch(estimate: Estimate, witnesses: float, rtol: float, advice: str) -> Estimate:
    """Pass an estimate on, with a warning if it missed `rtol` or rests on too few cycles."""
    if witnesses < WITNESSES / 3:
        doubt = (
            f"the estimate {estimate.value:.3g} rests on about {witnesses:.0f} independent runs, "
            "so neither it nor its error can be trusted"
        )
        estimate = Estimate(estimate.value, math.inf)
    elif estimate.relative_error > rtol:
        doubt = f"the relative error is {estimate.relative_error:.2g}, not the {rtol:g} asked for"
    else:
        return estimate
    warnings.warn(f"the budget is spent and {doubt}; {advice}", RuntimeWarning, stacklevel=3)
    return estimate
