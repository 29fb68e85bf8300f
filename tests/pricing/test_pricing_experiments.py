"""Regret: its accounts, its targets, and the running of many replications."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import queuebook as qb
from queuebook import pricing

PARTS = ["suboptimality", "nonstationarity", "probing"]


def final_regret(table):
    return qb.Estimate(table.regret.iloc[-1], table.regret_stderr.iloc[-1])


def test_the_table_is_the_mean_of_the_paths_on_any_workers(market, box):
    case = replace(market, demand=lambda p: 12 - 1.6 * p, capacity_cost=lambda c: c)
    learner = pricing.LiQUAR(**box)
    table = pricing.experiment(case, learner, iterations=20, replications=6, seed=0, n_jobs=1)
    assert table.index.name == "iteration" and table.index.tolist() == list(range(1, 21))
    assert table.equals(pricing.experiment(case, learner, 20, 6, seed=0, n_jobs=2))
    runs = pricing.sample_paths(case, learner, 20, 6, seed=0).groupby("iteration")
    assert np.allclose(runs.mean(), table[runs.mean().columns])
    assert np.allclose(runs.regret.sem(), table.regret_stderr)
    assert np.allclose(table[PARTS].sum(axis=1), table.regret)
    assert (learner.iterations, learner.centre) == (0, (10, 5))


def test_regret_agrees_with_cash_counted_from_logs(market):
    """Here revenue is what customers paid, and the workload is sampled at random moments."""
    settings = {"capacity": (8.5, 10), "price": (3.5, 7), "start": (9, 4), "cycle": 20, "step": 1}
    best, rng, regrets = pricing.optimum(market, capacity=(8.5, 10)), np.random.default_rng(0), []
    for _ in range(200):
        learner, firm, regret = (
            pricing.LiQUAR(**settings, seed=rng),
            pricing.Facility(market, rng),
            0,
        )
        for _ in range(6):
            capacity, price, duration = learner.decide()
            moment = rng.uniform(0, duration)
            early, held = firm.run(capacity, price, moment), firm.workload
            late = firm.run(capacity, price, duration - moment)
            arrivals = np.append(early[0], moment + late[0])
            learner.observe(arrivals, np.append(early[1], late[1]))
            regret += duration * (best.profit + capacity + held) - price * arrivals.size
        regrets.append(regret)
    table = pricing.experiment(market, pricing.LiQUAR(**settings), 3, 200, seed=0, n_jobs=1)
    assert final_regret(table).agrees_with(qb.Estimate.of(regrets))


def test_holding_the_best_decision_of_the_box_has_no_regret(market):
    table = pricing.experiment(market, pricing.GuardedLiQUAR((9, 9), (5, 5)), 20, 40, seed=0)
    assert final_regret(table).agrees_with(0) and final_regret(table).stderr < 30
    assert np.allclose(table[["suboptimality", "probing"]], 0, atol=1e-6)


def test_an_unstable_plan_pays_for_its_growing_queue(market):
    misinformed = pricing.PredictThenOptimize(
        (3, 10), (3.5, 7), trial=3000, work=qb.Exponential(0.5)
    )
    last = pricing.sample_paths(market, misinformed, 60, 3, seed=0).groupby("replication").last()
    growth = market.demand(last.price) - last.capacity
    assert (growth > 1).all()
    assert np.allclose(last.regret, growth * (last.time - 3000) ** 2 / 2, rtol=0.03)


def test_the_base_case_at_full_length(market, box):
    plain = pricing.experiment(market, pricing.LiQUAR(**box), 1000, 20, seed=0)
    last = plain.iloc[-1]
    assert qb.Estimate(last.capacity, last.capacity_stderr).agrees_with(8.1839)
    assert qb.Estimate(last.price, last.price_stderr).agrees_with(3.7855)
    assert final_regret(plain).agrees_with(qb.Estimate(1.9e6, 0.15e6))
    assert pricing.regret_slope(plain).value < 0.5
    for start in (10, 5), (10, 7):
        learner = pricing.GuardedLiQUAR(**box | {"start": start})
        guarded = pricing.experiment(market, learner, 1000, 4, seed=0)
        assert np.allclose(guarded.time, plain.time) and guarded.regret[1000] < last.regret / 20


@pytest.mark.parametrize(
    "changes",
    [
        {"demand": pricing.Linear(12, 1.6)},
        {"demand": pricing.ExponentialDemand(3.25, 0.4)},
        {"work": qb.Hyperexponential(1, scv=5)},
        {"holding_cost": 0.001},
    ],
)
def test_the_guarded_learner_has_a_fifth_of_the_regret(market, box, changes):
    case = replace(market, **changes)
    plain, guarded = (
        pricing.experiment(case, kind(**box, holding_cost=case.holding_cost), 100, 8, seed=0)
        for kind in (pricing.LiQUAR, pricing.GuardedLiQUAR)
    )
    assert guarded.regret[100] < plain.regret[100] / 5


@pytest.mark.parametrize(
    ("changes", "capacity", "price", "start"),
    [
        ({}, (0.1, 1000), (0, 100), None),
        ({}, (4, 12), (0, 7), (12, 0)),
        ({}, (4, 10), (4.5, 7), (10, 6)),
        ({}, (8, 8), (2, 7), None),
        ({}, (4, 10), (4, 4), None),
        ({"holding_cost": 0.05}, (3, 5), (2, 7), (5, 5)),
        ({"capacity_cost": 0}, (4, 10), (2, 7), (8, 5)),
        ({"demand": pricing.Logit(1000, 50, 1)}, (500, 1500), (40, 60), None),
        ({"demand": pricing.Quadratic(9, 0.2), "capacity_cost": np.sqrt}, (4, 20), (2, 9), (9, 9)),
        ({"arrivals": qb.Erlang(1, k=2), "work": qb.Deterministic(1)}, (4, 10), (2, 7), None),
        (
            {"work": qb.Exponential(500), "holding_cost": 0.002, "capacity_cost": 0.002},
            *((3250, 5000), (3.5, 7), None),
        ),
    ],
)
def test_the_guarded_defaults_find_the_optimum_of_other_markets(
    market, changes, capacity, price, start
):
    case = replace(market, **changes)
    learner = pricing.GuardedLiQUAR(capacity, price, start, case.holding_cost, case.capacity_cost)
    best = pricing.optimum(case, capacity=capacity, price=price)
    for end in pricing.sample_paths(case, learner, 200, 2, seed=0).xs(200, level=1).itertuples():
        assert pricing.exact(case, end.capacity, end.price) > 0.98 * best.profit


@pytest.mark.parametrize(
    ("holding_cost", "capacity", "price", "start", "most"),
    [
        (1, (2, 30), (1, 20), (30, 20), 0.1),  # nobody comes at first
        (0.001, (3, 5), (2, 7), (5, 5), 0.04),  # capacity is short, and the cliff is close
        (1, (6.5, 10), (3.5, 4.2), (10, 4.2), 0.02),  # there is little room to probe
    ],
)
def test_no_guarded_run_is_trapped(market, holding_cost, capacity, price, start, most):
    case = replace(market, holding_cost=holding_cost)
    learner = pricing.GuardedLiQUAR(capacity, price, start, holding_cost)
    best = pricing.optimum(case, capacity=capacity, price=price).profit
    ends = pricing.sample_paths(case, learner, 200, 10, seed=0).xs(200, level=1)
    assert (ends.regret / (best * ends.time)).mean() < most
    assert all(pricing.exact(case, e.capacity, e.price) > 0.98 * best for e in ends.itertuples())


@pytest.mark.parametrize("unit", [1e-7, 1e7])
def test_the_guarded_learner_copes_with_any_unit_of_work(market, unit):
    case = pricing.Market(market.demand, qb.Exponential(unit), 1 / unit, 1 / unit)
    learner = pricing.GuardedLiQUAR((6.5 * unit, 10 * unit), (3.5, 7), None, 1 / unit, 1 / unit)
    assert 10 < learner.decide().duration < 2000
    end = pricing.experiment(case, learner, 100, 4, seed=0).iloc[-1]
    assert end.regret < 0.03 * pricing.optimum(case).profit * end.time


def test_a_learner_with_other_costs_is_warned_of(market, box):
    with pytest.warns(UserWarning, match="holding_cost 1 and the market 0.02"):
        pricing.experiment(replace(market, holding_cost=0.02), pricing.LiQUAR(**box), 1, 1)


def test_memory_does_not_grow_with_the_cycle_even_in_overload(market):
    def peak(cycle):
        learner = pricing.LiQUAR((3, 10), (2, 7), start=(3, 2), cycle=cycle)
        tracemalloc.start()
        try:
            pricing.experiment(market, learner, 1, 1, seed=0)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(1)
    assert peak(500_000) < 1.1 * peak(5000)


def test_the_slope_and_its_error_on_known_power_laws():
    rng, time = np.random.default_rng(0), np.arange(1.0, 51)
    index = pd.MultiIndex.from_product([range(30), range(1, 51)])

    def slope():
        regret = time**0.4 * rng.lognormal(0, 0.05, (30, 50)).cumprod(axis=1)
        regret /= np.exp(0.05**2 / 2 * time)  # so that the mean is exactly the power law
        table = pd.DataFrame({"time": np.tile(time, 30), "regret": regret.ravel()}, index)
        return pricing.regret_slope(table)

    errors = np.array(
        [(found.value - 0.4) / found.stderr for found in (slope() for _ in range(200))]
    )
    assert qb.Estimate.of(errors).agrees_with(0) and qb.Estimate.of(errors**2).agrees_with(1)


TABLE = pd.DataFrame({"time": [1, 2], "regret": [-1, 2], "regret_stderr": 0}, index=[1, 2])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda m, x: pricing.experiment(m, pricing.LiQUAR), "is not a pricing learner"),
        (lambda m, x: pricing.experiment(x, m), "is not a Market"),
        (lambda m, x: pricing.experiment(m, x, iterations=0), "iterations 0"),
        (lambda m, x: pricing.experiment(m, x, replications=-1), "replications -1"),
        (lambda m, x: pricing.experiment(m, x, iterations=10**6), "over the limit"),
        (lambda m, x: pricing.experiment(m, x, 1, 1, seed="0"), "seed '0'"),
        (lambda m, x: pricing.experiment(m, pricing.LiQUAR((1, 2), (1, 2))), "no price gives"),
        (lambda m, x: pricing.sample_paths(m, x, 1000, 10**5), "rows, over the limit"),
        (lambda m, x: pricing.regret_slope(TABLE), "not above 0 at iteration 1"),
        (lambda m, x: pricing.regret_slope(TABLE, since=2), "number of iterations"),
        (lambda m, x: pricing.regret_slope(TABLE, column="cost"), "no column 'cost'"),
        (lambda m, x: pricing.regret_slope([1, 2]), "is not a DataFrame"),
    ],
)
def test_bad_input(market, box, call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call(market, pricing.LiQUAR(**box))
