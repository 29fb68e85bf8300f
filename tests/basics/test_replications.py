import threading
import time

import numpy as np
import pytest

import queuebook as qb
from queuebook.basics.replications import checkpoint


def draws(rng, size):
    return rng.random(size).tolist()


def test_any_number_of_threads_gives_the_same_bits():
    runs = [qb.replicate(draws, 103, block=10, seed=5, n_jobs=n) for n in (1, 2, 7, -1, None)]
    assert all(run == runs[0] for run in runs) and len(set(runs[0])) == 103


def test_kinds_of_seed():
    def run(seed):
        return qb.replicate(draws, 4, block=2, seed=seed)

    sequence, rng = np.random.SeedSequence(5), np.random.default_rng(5)
    assert run(sequence) == run(sequence) == run(5) != run(6)
    assert sequence.n_children_spawned == 0
    assert run(rng) == run(np.random.default_rng(5)) != run(rng)
    assert run(None) != run(None)


def test_an_error_stops_the_other_threads():
    started, ended = threading.Event(), threading.Event()

    def task(rng, size):
        if size == 1:
            started.wait(30)
            raise ZeroDivisionError
        started.set()
        try:
            for _ in range(3000):
                checkpoint()
                time.sleep(0.01)
        except Exception:
            ended.set()
            raise

    with pytest.raises(ZeroDivisionError):
        qb.replicate(task, 3, block=2, n_jobs=2)
    assert ended.wait(20)


@pytest.mark.parametrize("bad", [{"seed": -1}, {"seed": 1.5}, {"n_jobs": 0}, {"block": 0}])
def test_bad_input_is_named(bad):
    with pytest.raises((ValueError, TypeError), match=next(iter(bad))):
        qb.replicate(draws, 4, **{"block": 2} | bad)


@pytest.mark.parametrize(("seconds", "shown"), [(0.1, False), (1.0, True)])
def test_only_a_long_run_shows_a_progress_bar(monkeypatch, capsys, seconds, shown):
    clock = [0.0]
    monkeypatch.setattr(time, "monotonic", lambda: clock[0])

    def task(rng, size):
        clock[0] += seconds
        return size

    assert qb.replicate(task, 6, block=1, n_jobs=1) == 6
    assert ("3/6" in capsys.readouterr().err) == shown
