import gc
import os
from pathlib import Path

import matplotlib
import pytest
from hypothesis import settings

matplotlib.use("Agg")
gc.set_threshold(100_000)  # compiling makes millions of objects, and searching them is slow

# The test workers already fill the cores, so a call that names no n_jobs takes one thread.
if "PYTEST_XDIST_WORKER" in os.environ:
    os.environ.update(LOKY_MAX_CPU_COUNT="1", OPENBLAS_NUM_THREADS="1")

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
