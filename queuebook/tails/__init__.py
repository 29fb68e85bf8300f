"""Rare delays on a link that flows share under FIFO, priority, WFQ or DRR."""

from .delays import probability, quantile
from .inversion import exact_mean, exact_probability, exact_quantile
from .plain import mean
from .schedulers import Flow, Link, waits
from .tilting import lundberg_root, tilt
from .walks import siegmund, switching

__all__ = [
    "Flow",
    "Link",
    "exact_mean",
    "exact_probability",
    "exact_quantile",
    "lundberg_root",
    "mean",
    "probability",
    "quantile",
    "siegmund",
    "switching",
    "tilt",
    "waits",
]
