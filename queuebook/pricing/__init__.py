"""What to charge and how much capacity to rent, for a known market and while learning one."""

from .experiments import experiment, sample_paths
from .guarded import GuardedLiQUAR
from .liquar import LiQUAR
from .market import ExponentialDemand, Linear, Logit, Market, Quadratic, exact, mean_workload
from .planning import Optimum, optimum
from .prediction import PredictThenOptimize, fit_demand
from .regret import regret_slope
from .workload import Decision, Facility, simulate

__all__ = [
    "Decision",
    "ExponentialDemand",
    "Facility",
    "GuardedLiQUAR",
    "LiQUAR",
    "Linear",
    "Logit",
    "Market",
    "Optimum",
    "PredictThenOptimize",
    "Quadratic",
    "exact",
    "experiment",
    "fit_demand",
    "mean_workload",
    "optimum",
    "regret_slope",
    "sample_paths",
    "simulate",
]
