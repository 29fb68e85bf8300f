"""How many servers: for one shift, while learning its arrival rate, and through a whole day."""

from .shift import Shift, exact
from .simulation import simulate

__all__ = ["Shift", "exact", "simulate"]
