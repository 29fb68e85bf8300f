"""How many servers at each station of a network that loses the customers it cannot serve."""

from .chain import Optimum, exact, optimum
from .examples import canonical, city, crisscross, draw, ring, scenario, tandem
from .model import Background, Modulated, Network, Route, Station
from .refinement import Optimization, optimize
from .simulation import Simulation, compare, simulate

__all__ = [
    "Background",
    "Modulated",
    "Network",
    "Optimization",
    "Optimum",
    "Route",
    "Simulation",
    "Station",
    "canonical",
    "city",
    "compare",
    "crisscross",
    "draw",
    "exact",
    "optimize",
    "optimum",
    "ring",
    "scenario",
    "simulate",
    "tandem",
]
