#@ imports
import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from queuebook.basics import checks
from queuebook.basics import distributions as laws
from queuebook.basics.checks import Floats

#@ mixture
@dataclass(frozen=True, eq=False, repr=False)
class Mixture(laws.Distribution):
    """Each row of `parts` is a chance, a shift, a gamma's shape and scale, and an extra mean."""

    parts: Floats

    def __post_init__(self) -> None:
        chance, shift, shape, scale, extra = self.parts.T
        means = shift + shape * scale + extra
        mean = float(chance @ means)
        variance = float(chance @ (shape * scale**2 + extra**2 + (means - mean) ** 2))
        self._set(mean=mean, scv=variance / mean**2 if mean else 0.0)

    def __repr__(self) -> str:
        return f"Mixture(mean={self.mean:.4g}, scv={self.scv:.4g})"

    def sample(self, rng: np.random.Generator, size: laws.Shape) -> Floats:
        chance, shift, shape, scale, extra = self.parts.T
        k = rng.choice(chance.size, size, p=chance) if chance.size > 1 else 0
        draws = rng.standard_exponential(size) if (shape == 1).all() else rng.standard_gamma(shape[k], size)
        draws *= scale[k]
        if shift.any() or extra.any():
            draws += shift[k] + extra[k] * rng.standard_exponential(size)
        return draws

    @functools.cached_property
    def limit(self) -> float:
        """The tilt at which the moment generating function becomes infinite."""
        longest = float(self.parts[:, 3:].max())
        return 1 / longest if longest else math.inf

    def log_terms(self, theta: Any) -> Any:
        """The logarithm of each part's share of M(theta), along a new last axis."""
        chance, shift, shape, scale, extra = self.parts.T
        t = np.asarray(theta)[..., None]
        logs = np.log(chance) + t * shift
        if self.limit < math.inf:
            logs = logs - shape * np.log(1 - t * scale) - np.log(1 - t * extra)
        return logs

    def weigh(self, theta: ArrayLike) -> tuple[Floats, Floats]:
        """log M(theta), which is infinite from the limit on, and the parts' tilted chances."""
        inside = np.asarray(theta) < self.limit * (1 - 1e-15)
        logs = self.log_terms(np.where(inside, theta, 0.0))
        top = logs.max(axis=-1)
        terms = np.exp(logs - top[..., None])
        total = terms.sum(axis=-1)
        return np.where(inside, top + np.log(total), np.inf), terms / total[..., None]

    def log_mgf(self, theta: ArrayLike) -> Floats:
        return self.weigh(theta)[0]

    def part_means(self, theta: ArrayLike) -> Floats:
        _, shift, shape, scale, extra = self.parts.T
        t = np.asarray(theta)[..., None]
        return np.asarray(shift + shape * scale / (1 - t * scale) + extra / (1 - t * extra))

    def tilted_mean(self, theta: ArrayLike) -> Floats:
        return np.asarray((self.weigh(theta)[1] * self.part_means(theta)).sum(axis=-1))

    @functools.cached_property
    def rough(self) -> "Mixture":
        """Nearly the same law in few parts, for searches that try thousands of tilts."""
        chance, value = self.parts[:, :2].T
        if len(value) <= 64 or self.limit < math.inf:
            return self
        bins = (np.sqrt(value / value.max()) * 63).astype(int)
        mass, moment = np.bincount(bins, chance), np.bincount(bins, chance * value)
        return _points(moment[mass > 0] / mass[mass > 0], mass[mass > 0])

    @functools.cached_property
    def _table(self) -> tuple[Floats, Floats, Floats]:
        top = min(self.limit, 300 / self.parts[:, 1].max()) if self.parts[:, 1].any() else self.limit
        steps = np.append(0, np.geomspace(1e-5, 1e5, 500)) / self.mean
        tilts = steps / (1 + steps / top)  # these crowd towards the top
        return tilts, self.rough.log_mgf(tilts), np.log(self.rough.tilted_mean(tilts) / self.rough.mean)

    def tilt_for(self, factor: ArrayLike, of_work: bool = False) -> Floats:
        """Roughly, the least tilt from 0 up that multiplies the mean, or M(theta) times it, by `factor`."""
        tilts, log_mgfs, log_means = self._table
        values, first = np.unique((log_means + of_work * log_mgfs).round(6), return_index=True)
        return np.asarray(np.interp(np.log(np.maximum(factor, 1)), values, tilts[first]))
#@ convert
NOTHING = Mixture(np.array([[1.0, 0, 0, 0, 0]]))  # always zero


def _points(values: Floats, chances: Floats) -> Mixture:
    return Mixture(np.column_stack([chances, values, np.zeros((values.size, 3))]))


def as_mixture(law: laws.Distribution) -> Mixture | None:
    """The same law as a `Mixture`, or None if we cannot tilt it."""
    rows: list[tuple[float, ...]]
    match law:
        case Mixture():
            return law
        case laws.Empirical():
            values, counts = np.unique(law.values, return_counts=True)
            return _points(values, counts / counts.sum())
        case laws.Deterministic():
            rows = [(1, law.mean, 0, 0, 0)]
        case laws.Exponential() | laws.Erlang():
            rows = [(1, 0, 1 / law.scv, law.mean * law.scv, 0)]
        case laws.Hyperexponential():
            rows = [(chance, 0, 1, mean, 0) for chance, mean in law.phases]
        case laws.Coxian():
            rows = [(1 - law.q, 0, 1, law.mean / 2, 0), (law.q, 0, 1, law.mean / 2, law.mean * law.scv)]
        case laws.SciPyDistribution() if law.frozen.dist.name in ("gamma", "erlang", "expon"):
            shift = float(law.frozen.support()[0])
            scale = law.variance / (law.mean - shift)
            rows = [(1, shift, (law.mean - shift) / scale, scale, 0)]
        case _:
            return None
    return Mixture(np.array([row for row in rows if row[0] > 0], dtype=np.float64))


INSTEAD = (
    "only Exponential, Erlang, Hyperexponential, Coxian, Deterministic, Empirical and "
    "scipy.stats.gamma laws can be tilted. If sizes have a largest value, as packets do, use "
    "Empirical(a sample of them); if not, fit a Hyperexponential over the range that matters. "
    "Under a truly heavy tail a long delay comes from one huge packet, and is found from "
    "the tail of the sizes, or by plain simulation with a larger budget"
)


def tiltable(name: str, law: Any) -> Mixture:
    """The argument called `name` as a `Mixture`, or an error that says what to use instead."""
    given = laws.as_distribution(name, law)
    if (mixture := as_mixture(given)) is None:
        raise ValueError(f"{name} {given} cannot be tilted: {INSTEAD}")
    checks.limit("distinct sizes", len(mixture.parts), 1e6, "round the sizes to fewer values")
    return mixture


def blend(mixtures: Sequence[Mixture], rates: Floats) -> Mixture:
    """The size of a packet picked from several flows in proportion to their rates."""
    shares = rates / rates.sum()
    return Mixture(np.vstack([m.parts * [p, 1, 1, 1, 1] for m, p in zip(mixtures, shares, strict=True)]))


def tilt(law: Any, theta: float) -> laws.Distribution:
    """The law whose density is that of `law` times exp(theta x), scaled to add up to 1.

    ```
    >>> from queuebook import Exponential
    >>> tilt(Exponential(1.0), 0.75).mean
    4.0

    ```
    """
    mixture = tiltable("law", law)
    theta = checks.number("theta", theta, below=mixture.limit * (1 - 1e-14))
    parts = mixture.parts.copy()
    parts[:, 0] = mixture.weigh(theta)[1]
    parts[:, 3:] /= 1 - theta * parts[:, 3:]
    return Mixture(parts[parts[:, 0] > 0])
#@ root
def lundberg_root(gap: Any, service: Any) -> float:
    """The rate at which P(wait > x) falls in a GI/G/1 queue, given the laws of its two times.

    ```
    >>> from queuebook import Exponential
    >>> round(lundberg_root(gap=Exponential(1 / 1.6), service=Exponential(1 / 2)), 9)
    0.4

    ```
    """
    gaps, services = tiltable("gap", gap), tiltable("service", service)
    checks.stable(services.mean / gaps.mean)
    if services.limit == math.inf and services.parts[:, 1].max() <= gaps.parts[:, 1].min():
        raise ValueError("no service is longer than the shortest gap, so nobody ever waits")

    def chord(theta: float) -> float:  # log M(theta) / theta rises, and has no root at 0
        if theta == 0:
            return services.mean - gaps.mean
        return float(services.log_mgf(theta) + gaps.log_mgf(-theta)) / theta

    low, high = 0.0, min(1 / services.mean, services.limit / 2)
    while chord(high) < 0:
        low, high = high, min(2 * high, (high + services.limit) / 2)
        if high > services.limit * (1 - 1e-12):
            return high
    return float(optimize.brentq(chord, low, high, xtol=1e-14 * high))
