#@ imports
import math

import numpy as np

from queuebook.basics import checks
from queuebook.basics.checks import Floats
from queuebook.basics.distributions import Deterministic, Distribution, Empirical, Exponential
from queuebook.basics.estimates import Estimate, Moments
from queuebook.basics.replications import Seed, checkpoint, child_seed, generator, replicate, seed_sequence
from queuebook.tails.plain import check_question
from queuebook.tails.schedulers import Link, waits
#@ scene
def _sizes(law: Distribution, draws: Floats) -> Floats:
    """Sizes of the given law, as a rising function of standard exponential `draws`."""
    if isinstance(law, Exponential):
        return law.mean * draws
    if isinstance(law, Deterministic):
        return np.full_like(draws, law.mean)
    if isinstance(law, Empirical):
        return np.sort(law.values)[::-1][(np.exp(-draws) * (law.values.size - 1e-9)).astype(int)]
    raise ValueError(f"the size {law} is not Exponential, Deterministic or Empirical")


class Scene:
    """The packets around a tagged one, as a function of independent normal variables."""

    def __init__(self, link: Link, flow: int, sojourn: bool, before: float, after: float) -> None:
        self.link, self.sojourn = link, sojourn
        self.streams = [(flow, 0, 1)]  # a flow, a direction in time, and a number of packets
        for j, each in enumerate(link.flows):
            self.streams.append((j, -1, math.ceil(each.rate * before) + 5))
            if j != flow:
                self.streams.append((j, 1, math.ceil(each.rate * after) + 5))
        self.flows = np.concatenate([np.full(count, j) for j, _, count in self.streams])

    def delays(self, normals: Floats) -> Floats:
        """The tagged packet's delay in each of many scenes."""
        checkpoint()
        times, sizes = (normals[:, :2] ** 2 + normals[:, 2:] ** 2).swapaxes(0, 1) / 2
        first = 0
        for j, direction, count in self.streams:
            each, place = self.link.flows[j], np.s_[:, first : first + count]
            times[place] = direction * times[place].cumsum(axis=1) / each.rate
            sizes[place], first = _sizes(each.size, sizes[place]), first + count
        # One trace holds all the scenes, so far apart that the link is idle between them.
        apart = np.ptp(times) + sizes.sum(axis=1).max() / self.link.speed
        times = (times + 2 * apart * np.arange(len(times))[:, None]).ravel()
        order = times.argsort()
        tagged, flows = order % first == 0, self.flows[order % first]
        found = waits(self.link, times[order], sizes.ravel()[order], flows)[tagged]
        return np.asarray(found + self.sojourn * sizes[:, 0] / self.link.speed)
#@ chains
CHAINS, LENGTH = 150, 10


def _wander(
    scene: Scene, normals: Floats, delays: Floats, level: float, step: float, rng: np.random.Generator
) -> tuple[Floats, Floats, float]:
    """Run chains from scenes later than `level`. Returns all they visit, and how often they move."""
    seeds = rng.choice(np.flatnonzero(delays > level), CHAINS)
    visited, late, moves = [normals[seeds]], [delays[seeds]], 0.0
    for _ in range(LENGTH - 1):
        tried = math.sqrt(1 - step**2) * visited[-1] + step * rng.standard_normal(visited[0].shape)
        found = scene.delays(tried)
        stays = found <= level
        tried[stays], found[stays] = visited[-1][stays], late[-1][stays]
        visited.append(tried)
        late.append(found)
        moves += (1 - stays.mean()) / (LENGTH - 1)
    return np.concatenate(visited), np.concatenate(late), moves


def _at_random(scene: Scene, rng: np.random.Generator) -> tuple[Floats, Floats]:
    normals = rng.standard_normal((CHAINS * LENGTH, 4, scene.flows.size))
    return normals, scene.delays(normals)


def ladder(scene: Scene, threshold: float, rng: np.random.Generator) -> list[tuple[float, float]]:
    """Levels that about one scene in six passes, each with a step that is often accepted."""
    (normals, delays), step, rungs = _at_random(scene, rng), 0.6, []
    while (level := float(np.quantile(delays, 5 / 6))) < threshold:
        checks.limit("levels", len(rungs), 60, "lower the threshold")
        if not (delays > level).any():
            raise ValueError(f"no scene is later than {level:g}, so splitting cannot go on")
        normals, delays, moves = _wander(scene, normals, delays, level, step, rng)
        rungs.append((level, step))
        step = min(step * math.exp(moves - 0.35), 1)
    return rungs


def splitting(
    link: Link,
    threshold: float,
    flow: int = 0,
    *,
    before: float,
    after: float,
    delay: str = "wait",
    replications: int = 50,
    seed: Seed = None,
    n_jobs: int | None = None,
) -> Estimate:
    """P(delay > threshold) with no tilt, from as many packets as usually come in `before` and `after`."""
    flow, sojourn = check_question(link, flow, delay)
    threshold = checks.number("threshold", threshold, at_least=0)
    spans = checks.number("before", before, at_least=0), checks.number("after", after, at_least=0)
    checks.limit("packets in a scene", sum(spans) * sum(f.rate for f in link.flows), 1e4, "shorten it")
    scene, root = Scene(link, flow, sojourn, *spans), seed_sequence(seed)
    rungs = ladder(scene, threshold, generator(child_seed(root, 0)))

    def task(rng: np.random.Generator, _: int) -> Moments:
        (normals, delays), chance = _at_random(scene, rng), 1.0
        for level, step in rungs:
            chance *= (delays > level).mean()
            if chance:
                normals, delays, _moves = _wander(scene, normals, delays, level, step, rng)
        return Moments.of([chance * (delays > threshold).mean()])

    total = replicate(task, replications, block=1, seed=child_seed(root, 1), n_jobs=n_jobs)
    return Estimate(float(total.mean), float(total.stderr))
