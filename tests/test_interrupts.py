"""Ctrl-C ends a call that would run for hours, and leaves no thread working."""

import json
import os
import subprocess
import sys

import pytest
from workloads import CALLS

from tools.execute import ROOT

PROGRAM = """
import json, signal
from workloads import CALLS, interrupt
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with it ignored
busy = {}
for name, call in CALLS.items():
    call(1, seed=0, n_jobs=1)  # compiles
    busy[name] = interrupt(lambda: call(20_000, seed=0, n_jobs=2), after=0.5)[1]
print(json.dumps(busy))
"""


@pytest.mark.skipif(sys.platform == "win32", reason="a process cannot send itself Ctrl-C there")
def test_no_core_is_busy_two_seconds_after_an_interrupt():
    path = os.pathsep.join(map(str, [ROOT, ROOT / "nbs/reference/benchmarks"]))
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM],
        env=os.environ | {"PYTHONPATH": path},
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, done.stderr
    busy = json.loads(done.stdout)
    assert busy.keys() == CALLS.keys()
    assert {name: cores for name, cores in busy.items() if cores > 0.1} == {}
