#@ imports
import math
from dataclasses import dataclass, replace

import numpy as np

from queuebook.basics.checks import Floats
from queuebook.basics.replications import checkpoint
from queuebook.tails.stories import AFTER, LEAD, OWN, WINDOW, Question, Story, true_story
#@ way
@dataclass(frozen=True, eq=False)
class Way:
    """What may stand between a packet and the link."""

    name: str
    ratios: Floats  # flow j sends at most ratios[j] * (the own flow's work) + allowances[j]
    allowances: Floats
    blockers: tuple[int, ...] = ()  # the flows whose packet may hold the link at the outset
    leads: int = 1  # how many such packets there are


def _prices(question: Question, way: Way, x: float, theta: Floats, caps: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """The log of the bound at each price `theta`, with its tilts, log rate factors and slack."""
    i, laws = question.flow, [law.rough for law in question.laws]
    tilts = np.zeros((5, len(laws), *theta.shape))
    tilts[WINDOW] = tilts[AFTER] = np.minimum(theta, caps[..., None])
    charge = np.tensordot(np.nan_to_num(way.ratios, posinf=0), theta - tilts[WINDOW], 1)
    tilts[WINDOW, i], tilts[AFTER, i] = theta + charge, 0
    logs = np.zeros_like(tilts)
    logs[WINDOW] = logs[AFTER] = [law.log_mgf(t) for law, t in zip(laws, tilts[WINDOW], strict=True)]
    kappa = question.rates[:, None, None] * np.expm1(logs[WINDOW])
    slack, decay = theta - kappa.sum(axis=0), theta - np.delete(kappa, i, axis=0).sum(axis=0)
    tilts[OWN, i] = charge + question.sojourn * decay
    logs[OWN, i] = laws[i].log_mgf(tilts[OWN, i])
    if way.blockers:
        logs[LEAD] = -np.inf
        for j in way.blockers:
            tilts[LEAD, j], logs[LEAD, j] = theta, laws[j].log_mgf(theta)
    else:
        tilts[LEAD], logs[LEAD] = tilts[WINDOW], logs[WINDOW]
    lead = np.logaddexp.reduce(np.log(question.rates)[:, None, None] + logs[LEAD])
    allowed = np.tensordot(way.allowances, theta - tilts[AFTER], 1)
    bound = way.leads * lead + logs[OWN, i] + allowed - decay * x - np.log(slack)
    return np.where((slack > 0) & np.isfinite(bound), bound, np.inf), tilts, logs, slack
#@ cheapest
def _caps(question: Question, way: Way, x: float, served: Floats) -> Floats:
    """For each rate at which the own flow is served, the tilts at which the others fill their share."""
    caps = np.zeros((len(question.laws), served.size))
    for j, law in enumerate(question.laws):
        if way.ratios[j] == math.inf:
            caps[j] = math.inf
        elif way.ratios[j] or way.allowances[j]:
            work = (way.ratios[j] * served + way.allowances[j] / x) / (question.rates[j] * law.mean)
            caps[j] = law.tilt_for(work, of_work=True)
    return caps


def _neighbours(grid: Floats, best: int, points: int) -> Floats:
    return np.linspace(grid[max(best - 1, 0)], grid[min(best + 1, grid.size - 1)], points)


def cheapest(question: Question, way: Way, x: float) -> tuple[float, Story]:
    """The log of the least bound on being later than `x` in this way, and its story."""
    finite = way.ratios[(way.ratios > 0) & (way.ratios < math.inf)]
    served = np.linspace(-5 - math.log(max(finite.sum(), 1)), 0, 13) if finite.size else np.zeros(1)
    means = [law.mean for law in question.laws]
    for _ in range(3 if finite.size else 1):  # two nested searches, each on ever finer grids
        checkpoint()
        caps = _caps(question, way, x, np.exp(served))
        grid = np.tile(np.linspace(-20 - math.log(max(means)), 6 - math.log(min(means)), 17), (served.size, 1))
        for _ in range(5):
            with np.errstate(all="ignore"):
                bound, tilts, logs, slack = _prices(question, way, x, np.exp(grid), caps)
            grid = np.array([_neighbours(g, k, 17) for g, k in zip(grid, bound.argmin(axis=1), strict=True)])
        row, column = np.unravel_index(bound.argmin(), bound.shape)
        served = _neighbours(served, int(row), 9)
    logs = logs[..., row, column]
    logs[LEAD] -= logs[LEAD].max()
    logs[OWN] = 0
    rates = question.usual * np.exp(logs)
    rates[LEAD] /= rates[LEAD].sum()
    story = Story(rates, tilts[..., row, column], 1 / slack[row, column])
    if way.leads == 1:
        return float(bound[row, column]), story
    squares = question.rates @ [law.second_moment for law in question.laws]
    wait = squares / (2 * question.link.load * (1 - question.link.load))  # of one who must wait
    more = way.leads - 1
    return float(bound[row, column]) + more * math.log(wait), replace(story, company=more / wait)
#@ ways
def ways(question: Question) -> list[Way]:
    """The ways to be late that the link's scheduler leaves open."""
    link, i = question.link, question.flow
    flows, none = np.arange(len(link.flows)), np.zeros(len(link.flows))
    weights = np.array([flow.weight for flow in link.flows]) * (flows != i)
    if link.scheduler == "priority":
        ratios, others = np.where(flows < i, math.inf, 0), flows[flows > i]
    else:
        ratios, others = weights / link.flows[i].weight, flows[flows != i]
    found = [Way("a backlog", ratios, none)]
    alike: dict[bytes, list[int]] = {}
    for j in others.tolist():
        alike.setdefault(question.laws[j].parts.tobytes(), []).append(j)
    for group in alike.values():
        # Under WFQ a huge packet uses up its flow's share, so that flow troubles us no further.
        spent = link.scheduler == "wfq" and len(group) == 1
        shares = np.where(spent & (flows == group[0]), 0, ratios)
        found.append(Way(f"a huge packet of flow {group[0]}", shares, none, tuple(group)))
    if link.scheduler == "drr" and others.size:
        found.append(Way("a backlog and a round", ratios, weights))
        found.append(Way("one long round", none, weights))
        crowds = [k for k in (2, 3, 5, 8, 13) if k <= others.size]
        found += [Way(f"{k} huge packets", ratios, none, tuple(others), k) for k in crowds]
    return found


def first_stories(question: Question, x: float) -> tuple[float, dict[str, Story]]:
    """The log of the largest bound, and a story for each way that could matter beside it."""
    x = max(x, 1e-9 * question.laws[question.flow].mean)
    priced = {way.name: cheapest(question, way, x) for way in ways(question)}
    floor = priced["a backlog"][0] - math.log(1e4)
    stories = {name: story for name, (bound, story) in priced.items() if bound >= floor}
    plain = true_story(question)
    if question.sojourn:
        law, tilts = question.laws[question.flow], plain.tilts.copy()
        tilts[OWN, question.flow] = law.tilt_for(x / law.mean)
        stories["its own size"] = replace(plain, tilts=tilts)
    return max(bound for bound, _ in priced.values()), stories | {"nothing unusual": plain}
