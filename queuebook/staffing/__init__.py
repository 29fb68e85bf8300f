"""How many servers: for one shift, while learning its arrival rate, and through a whole day."""

from .days import replay
from .greedy import Greedy
from .planning import plan, plot_plan
from .regret import experiment
from .shift import Shift, exact
from .simulation import simulate
from .uncertainty import estimate

__all__ = [
    "Greedy",
    "Shift",
    "estimate",
    "exact",
    "experiment",
    "plan",
    "plot_plan",
    "replay",
    "simulate",
]
