"""Learning and optimising queues from data. Each module is exported from a chapter of the book."""

from importlib.metadata import PackageNotFoundError, version

from . import basics, logs, staffing
from .basics import *  # noqa: F403
from .logs import *  # noqa: F403

try:
    __version__ = version("queuebook")
except PackageNotFoundError:  # a checkout that was never installed
    __version__ = "unknown"

__all__ = ["staffing"]
__all__ += basics.__all__
__all__ += logs.__all__
