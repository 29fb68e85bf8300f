"""Call logs, station feeds, trips and packet traces, read as their systems saved them."""

from .calls import read_calls
from .packets import read_packets
from .results import sample_file
from .stations import read_status
from .trips import read_trips

__all__ = ["read_calls", "read_packets", "read_status", "read_trips", "sample_file"]
