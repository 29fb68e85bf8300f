import math

import ciw
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import queuebook as qb

# Whole times make simultaneous events common, and the arithmetic exact.
traces = st.lists(st.tuples(st.integers(0, 30), st.integers(0, 9)), max_size=25).map(
    lambda rows: np.array(sorted(rows, key=lambda row: row[0]), float).reshape(-1, 2).T
)
schedules = st.dictionaries(st.integers(0, 40), st.integers(0, 4), min_size=1, max_size=6)


def tick_by_tick(arrivals, services, schedule):
    waits, ends, n, servers = [math.inf] * len(arrivals), [], 0, 0
    for now in range(300):
        servers = schedule.get(now, servers)
        while n < len(arrivals) and arrivals[n] <= now and sum(e > now for e in ends) < servers:
            waits[n] = now - arrivals[n]
            ends.append(now + services[n])
            n += 1
    return waits


@given(traces, schedules)
def test_a_schedule_follows_its_rules(trace, schedule):
    assert qb.fifo_waits(*trace, schedule).tolist() == tick_by_tick(*trace, schedule)


@given(traces, st.integers(0, 6))
def test_a_constant_schedule_is_a_fixed_staff(trace, servers):
    assert np.array_equal(qb.fifo_waits(*trace, servers), qb.fifo_waits(*trace, {0: servers}))


@given(traces, st.integers(0, 6))
def test_a_further_server_never_lengthens_a_wait(trace, servers):
    assert (qb.fifo_waits(*trace, servers + 1) <= qb.fifo_waits(*trace, servers)).all()


@given(traces, schedules, st.sampled_from([0.25, 60, 3600]))
def test_waits_scale_with_the_unit_of_time(trace, schedule, unit):
    scaled = qb.fifo_waits(*(unit * trace), {unit * t: c for t, c in schedule.items()})
    assert np.array_equal(scaled, unit * qb.fifo_waits(*trace, schedule))


@pytest.mark.parametrize("servers", [1, 4, 30])
def test_waits_equal_those_of_ciw(servers):
    rng = np.random.default_rng(servers)
    gaps, services = rng.exponential(1.05 / servers, 1500), rng.lognormal(-0.5, 1, 1500)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Sequential([*gaps, math.inf])],
        service_distributions=[ciw.dists.Sequential(list(services))],
        number_of_servers=[servers],
    )
    peer = ciw.Simulation(network)
    peer.simulate_until_max_customers(1500, method="Finish")
    records = sorted(peer.get_all_records(), key=lambda record: record.id_number)
    waits = qb.fifo_waits(gaps.cumsum(), services, servers)
    assert waits.max() > 0
    assert waits == pytest.approx([record.waiting_time for record in records], abs=1e-9)


@pytest.mark.parametrize(("servers", "load"), [(4, 3), (26, 20)])
def test_the_share_who_wait_is_erlang_c(servers, load):
    rng = np.random.default_rng(0)
    arrivals = rng.exponential(1 / load, 10**6).cumsum()
    waited = qb.fifo_waits(arrivals, rng.exponential(size=10**6), servers) > 0
    assert qb.Estimate.of(waited.reshape(50, -1).mean(axis=1)).agrees_with(
        qb.erlang_c(servers, load)
    )


def test_the_callers_arrays_are_untouched():
    arrivals, services = np.array([0.0, 1.0]), np.array([5.0, 5.0])
    arrivals.flags.writeable = services.flags.writeable = False
    assert qb.fifo_waits(arrivals, services, 1).tolist() == [0, 4]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 0], [1, 1], 1), "must be sorted"),
        (([0, 1], [1], 1), "lengths"),
        (([0, math.nan], [1, 1], 1), r"arrivals\[1\]"),
        (([0], [-1], 1), r"services\[0\] = -1"),
        (([0], [1], -1), "servers -1"),
        (([0], [1], {}), "at least one entry"),
        (([0], [1], {0: 1.5}), "whole number"),
        (([[0]], [[1]], 1), "one-dimensional"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        qb.fifo_waits(*arguments)
