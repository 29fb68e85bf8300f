import math

import mpmath
import pytest
from pyworkforce.queuing import ErlangC
from scipy import stats

import queuebook as qb


@pytest.mark.parametrize(
    ("servers", "load", "b", "c"),
    [
        (4, 3, 0.20610687, 0.50943396),
        (26, 20, 0.037195207, 0.14339993),
        (500, 487, 0.020540867, 0.44647455),
        (20000, 19900, 0.0028804218, 0.36618543),
    ],
)
def test_reference_values(servers, load, b, c):
    assert qb.erlang_b(servers, load=load) == pytest.approx(b, rel=1e-7)
    assert qb.erlang_c(servers, load=load) == pytest.approx(c, rel=1e-7)


@pytest.mark.parametrize(("servers", "load"), [(1, 0.3), (40, 2), (30, 900), (20000, 19000)])
def test_erlang_b_equals_the_incomplete_gamma_form(servers, load):
    with mpmath.workdps(50):
        a = mpmath.mpf(load)
        expected = a**servers * mpmath.exp(-a) / mpmath.gammainc(servers + 1, a)
    assert qb.erlang_b(servers, load) == pytest.approx(float(expected), rel=1e-10)


@pytest.mark.parametrize(("calls", "target"), [(100, 0.8), (7, 0.9), (900, 0.95)])
def test_staffing_rule_equals_pyworkforce(calls, target):
    peer = ErlangC(transactions=calls, aht=3, asa=20 / 60, interval=30).required_positions(target)
    servers = qb.erlang_servers(calls / 10, 180, target, 20)
    assert servers == peer["raw_positions"]
    level = qb.erlang_service_level(servers, calls / 10, 180, 20)
    assert level == pytest.approx(peer["service_level"])


def test_no_load_and_no_servers():
    assert (qb.erlang_b(0, 3), qb.erlang_b(3, 0), qb.erlang_c(3, 0)) == (1, 0, 0)
    assert qb.erlang_servers(0, 180, 0.8, 20) == 0


def test_pollaczek_khinchine():
    assert qb.pollaczek_khinchine(0.5, qb.Deterministic(1)) == 0.5
    assert qb.pollaczek_khinchine(0.5, stats.uniform(0, 2)) == pytest.approx(2 / 3)
    assert qb.pollaczek_khinchine(0.1, stats.pareto(1.5)) == math.inf


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: qb.erlang_c(4, 4), "no steady state"),
        (lambda: qb.erlang_b(2.5, 1), "servers 2.5"),
        (lambda: qb.erlang_b(3, math.nan), "load nan"),
        (lambda: qb.erlang_b(10**12, 3), "servers"),
        (lambda: qb.erlang_servers(3, 180, 80, 20), "target 80"),
        (lambda: qb.erlang_service_level(4, 3, 0, 20), "service_time 0"),
        (lambda: qb.pollaczek_khinchine(1.2, qb.Exponential(1)), "load 1.2 is not below 1"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
