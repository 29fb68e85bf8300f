"""Plans for whole days, on simulated logs and on real ones."""

import numpy as np
import pandas as pd
import pytest

import queuebook as qb
from queuebook import staffing


def simulated_log(hours, per_hour=40, days=5, seed=0):
    rng = np.random.default_rng(seed)
    starts = np.add.outer(24 * np.arange(days), hours).ravel()
    times = np.repeat(starts, rng.poisson(per_hour, starts.size))
    arrival = pd.Timestamp("2025-03-03") + pd.to_timedelta(times + rng.random(times.size), "h")
    return pd.DataFrame({"arrival": arrival, "service": rng.exponential(180, times.size)})


def by_hand(calls, table, within, rng):
    """Whether each call is answered in time, day by day, sharing nothing with the planner."""
    calls = calls.sort_values("arrival")
    services = calls.service.to_numpy(copy=True)
    services[np.isnan(services)] = rng.choice(calls.service.dropna(), np.isnan(services).sum())
    schedule = dict(zip(table.index.total_seconds(), table.servers, strict=True))
    waits = [
        qb.fifo_waits((day.arrival - date).dt.total_seconds(), day.service, schedule)
        for date, day in calls.assign(service=services).groupby(calls.arrival.dt.normalize())
    ]
    return pd.Series(np.concatenate(waits) <= within, calls.arrival.dt.floor("30min").dt.time)


def test_the_real_bank_is_staffed_well_and_cheaply(real_data):
    log = qb.read_calls(
        real_data / "calls/anonymous_bank_1999-01.txt",
        arrival=("date", "vru_exit"),
        service="ser_time",
    )
    left_before_the_queue = (log.outcome == "HANG") & (log.q_start == "0:00:00")
    working = log.arrival.dt.day_of_week.isin([6, 0, 1, 2, 3]) & (log.arrival.dt.hour >= 7)
    calls = log[working & (log.outcome != "PHANTOM") & ~left_before_the_queue]
    table = staffing.plan(calls, interval="30min", target=0.8, within=20, seed=0)
    assert (len(calls), table.attrs["days"], table.filled.sum()) == (27_065, 19, 3120)

    in_time = by_hand(calls, table, 20, np.random.default_rng(0))
    levels = in_time.groupby(level=0).mean()
    assert in_time.mean() >= 0.8 and table.servers.sum() / 2 <= 134
    assert len(levels) == 34 and levels.min() >= 0.75 and (levels < 0.8).sum() <= 6
    assert table.erlang_c.sum() / 2 == 119
    assert (staffing.replay(calls, table.erlang_c, seed=0).service_level < 0.8).sum() > 12


def test_a_real_centre_of_hundreds_of_agents(real_data):
    counts = qb.read_calls(real_data / "calls/bank_counts_5min.csv")
    table = staffing.plan(counts, service=qb.Exponential(240), seed=0)
    assert table.calls.sum() * 20 == pytest.approx(675_193) and 200 < table.servers.max() < 300

    rng = np.random.default_rng(0)
    start = counts.start.repeat(counts["count"])
    arrival = start + pd.to_timedelta(rng.uniform(0, 300, start.size), "s")
    calls = pd.DataFrame({"arrival": arrival, "service": rng.exponential(240, start.size)})
    assert 0.8 <= by_hand(calls, table, 20, rng).mean() < 0.88


def test_the_table_covers_the_day_and_empty_intervals_need_nobody():
    calls = simulated_log([9, 10, 14])
    calls.loc[::10, "service"] = np.nan
    before = calls.copy()
    table = staffing.plan(calls, "1h", seed=0)
    assert table.index.equals(pd.timedelta_range(0, periods=24, freq="1h"))
    assert table.index.name == "start" and table.notna().all(axis=None)
    assert np.flatnonzero(table.servers).tolist() == [9, 10, 14]
    assert (table.service_level >= 0.8).all() and calls.equals(before)
    assert table.filled.sum() == table.attrs["filled"] == calls.service.isna().sum()


def test_rushes_too_short_for_the_new_days_are_caught_by_the_log():
    calls = simulated_log([9, 10], per_hour=120, days=20)
    calls["arrival"] = calls.arrival.dt.floor("5min")  # as from a dialler that fires in batches
    in_time = by_hand(calls, staffing.plan(calls, seed=0), 20, np.random.default_rng(0))
    assert in_time.groupby(level=0).mean().min() > 0.75


def test_a_call_with_no_service_time_is_still_load():
    calls = simulated_log([9, 10], per_hour=200)
    halved = calls.assign(service=calls.service.where(calls.index % 2 == 0))
    full, filled = (staffing.plan(log, "1h", seed=0).servers.sum() for log in (calls, halved))
    assert abs(filled - full) <= 2 and full > 24


def test_order_zone_and_type_of_column_change_nothing():
    calls = simulated_log([9])
    calls["service"] = calls.service.round() + 1
    other = calls.sample(frac=1, random_state=0)
    other["arrival"] = other.arrival.dt.tz_localize("Asia/Tokyo")
    other["service"] = pd.to_timedelta(other.service, "s")
    expected = staffing.plan(calls, "30min", within=60, seed=0, n_jobs=1)
    assert staffing.plan(other, pd.Timedelta("30min"), within="1min", seed=0).equals(expected)


def test_the_queue_is_carried_past_midnight():
    arrival = pd.to_datetime(["2025-03-03 23:59", "2025-03-04 00:01", "2025-03-09 00:01"])
    calls = pd.DataFrame({"arrival": arrival, "service": 600})
    assert staffing.replay(calls, [1, 1]).service_level.tolist() == [0.5, 1]

    night = simulated_log([23, 0], days=1).assign(service=3000)
    table = staffing.plan(night, "1h", seed=0)
    alone = staffing.plan(night[night.arrival.dt.hour == 0], "1h", seed=0)
    assert table.servers.iloc[0] > alone.servers.iloc[0]


def test_those_left_at_closing_are_late_and_gone_by_morning():
    times = ["2025-03-03 11:59", "2025-03-03 11:59", "2025-03-04 06:00"]
    calls = pd.DataFrame({"arrival": pd.to_datetime(times), "service": 600})
    assert staffing.replay(calls, [0, 1, 0, 0]).answered.sum() == 2


def test_one_call_and_no_calls():
    one = pd.DataFrame({"arrival": pd.to_datetime(["2025-03-03 09:10"]), "service": [5.0]})
    assert staffing.plan(one, seed=0).servers.sum() == 1
    start = pd.date_range("2025-03-03", periods=4, freq="30min")
    none = staffing.plan(pd.DataFrame({"start": start, "count": 0}), service=qb.Exponential(60))
    assert not none.servers.any() and len(staffing.plot_plan(none).axes) == 2


def test_hourly_counts_are_spread_over_finer_intervals():
    start = pd.date_range("2025-03-03 09:00", periods=2, freq="1h")
    counts = pd.DataFrame({"start": start, "count": [40, 80]})
    table = staffing.plan(counts, "30min", service=qb.Erlang(120, 2), seed=0)
    assert table.calls[table.servers > 0].tolist() == [20, 20, 40, 40]


def test_a_stricter_promise_needs_more_agents():
    calls = simulated_log([9, 10, 11])
    promises = [(0.8, "2h"), (0.8, 20), (0.999, 0)]
    hours = [staffing.plan(calls, "1h", *promise, seed=0).servers.sum() for promise in promises]
    assert hours[0] < hours[1] < hours[2]


LOG = simulated_log([9], days=1)
COUNTS = pd.DataFrame({"start": pd.date_range("2025-03-03", periods=3, freq="1h"), "count": 5})
DAILY = COUNTS.assign(start=pd.date_range("2025-03-03", periods=3))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: staffing.plan("calls.csv"), "read_calls"),
        (lambda: staffing.plan(LOG[:0]), "empty"),
        (lambda: staffing.plan(LOG.rename(columns={"arrival": "t"})), "needs 'arrival'"),
        (lambda: staffing.plan(LOG.assign(arrival=1.0)), "not dates"),
        (lambda: staffing.plan(LOG.assign(arrival=LOG.arrival.shift())), "missing in row 0"),
        (lambda: staffing.plan(LOG.assign(service=-1)), "service"),
        (lambda: staffing.plan(LOG.assign(service=np.inf)), "service"),
        (lambda: staffing.plan(LOG.assign(service=np.nan)), "service=Exponential"),
        (lambda: staffing.plan(COUNTS), "service=Exponential"),
        (lambda: staffing.plan(COUNTS.assign(count=-1), service=qb.Exponential(1)), "count"),
        (lambda: staffing.plan(COUNTS.assign(count=1e9), service=qb.Exponential(1)), "limit"),
        (lambda: staffing.plan(DAILY, service=qb.Exponential(1)), "times of day"),
        (lambda: staffing.plan(LOG, interval=30), "no unit"),
        (lambda: staffing.plan(LOG, interval="7min"), "divide the day"),
        (lambda: staffing.plan(LOG, interval="soon"), "not a duration"),
        (lambda: staffing.plan(LOG, target=80), "target 80"),
        (lambda: staffing.plan(LOG, within=-1), "within -1"),
        (lambda: staffing.replay(COUNTS, [1]), "arrival time of each call"),
        (lambda: staffing.replay(LOG, []), "servers is empty"),
        (lambda: staffing.replay(LOG, staffing.replay(LOG, [1] * 24)[8:12]), "whole day"),
        (lambda: staffing.plot_plan(LOG), "result of plan"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
