import os
from pathlib import Path

import matplotlib
import pytest
from hypothesis import settings

matplotlib.use("Agg")

# The same examples on every run, and no deadline, since a first call compiles its kernel.
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_data():
    """The folder of real logs, which may not be redistributed and so is not in the repository."""
    default = Path(__file__).resolve().parents[2] / "shared" / "data"
    folder = Path(os.environ.get("QUEUEBOOK_DATA", default))
    if not folder.is_dir():
        pytest.skip("the real logs are absent; set QUEUEBOOK_DATA to their folder")
    return folder
