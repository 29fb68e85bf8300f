"""The feeds of Bluebikes, Dublinbikes and Oslo Bysykkel."""

import numpy as np
import pytest

import queuebook as qb
from queuebook import bikes

BOSTON = {"tz": "America/New_York", "day_start": "05:00"}


@pytest.fixture(scope="module")
def bluebikes(real_data):
    status = qb.read_status(real_data / "stations/bluebikes_status_2021-04.csv")
    return status, qb.read_trips(real_data / "stations/bluebikes_trips_2021-04.csv", tz="UTC")


@pytest.mark.parametrize("options", [{}, BOSTON, BOSTON | {"bins": 24}])
def test_snapshots_alone_find_the_demand_that_the_trips_do(bluebikes, options):
    status, trips = bluebikes
    inferred, counted = (bikes.advise(status, trips=t, **options) for t in (None, trips))
    assert len(counted) == 5
    for kind in ("pickups", "returns"):
        assert abs(inferred[kind] / counted[kind] - 1).median() < 0.15
    assert (counted.pickups > trips.origin.value_counts()[counted.index] / 30).all()


def test_trips_read_in_the_wrong_zone_are_noticed(bluebikes, real_data):
    file = real_data / "stations/bluebikes_trips_2021-04.csv"
    with pytest.warns(UserWarning, match="if moved by -4 hours"):
        bikes.fit(bluebikes[0], "178", trips=qb.read_trips(file, tz=BOSTON["tz"]), **BOSTON)
    with pytest.raises(ValueError, match="naive"):
        bikes.fit(bluebikes[0], "178", trips=qb.read_trips(file))


@pytest.mark.parametrize(
    ("file", "tz", "stations"),
    [("dublin_2022-03.csv", "Europe/Dublin", 4), ("oslo_2024-09.csv", "Europe/Oslo", 16)],
)
def test_every_station_gets_advice(real_data, file, tz, stations):
    status = qb.read_status(real_data / "stations" / file)
    table = bikes.advise(status, tz=tz, day_start="05:00")
    assert len(table) == stations and table.notna().all(axis=None)
    assert (table.stock <= table.capacity).all() and (table.days > 25).all()
    # Each fall of a bike or two took a rider, so the demand is at least that.
    falls = -status.groupby("station").bikes.diff()
    least = falls.where(falls.between(1, 2)).groupby(status.station).sum() / 31
    assert (table.pickups > least[table.index]).all() and (table.pickups < 150).all()


def test_six_raw_snapshots_give_advice_with_a_warning(real_data):
    status = qb.read_status(real_data / "stations/oslo_gbfs")
    status = status[status.station.isin(status.station.unique()[:20])]
    with pytest.warns(UserWarning, match="20 of 20 stations"):
        table = bikes.advise(status, tz="Europe/Oslo")
    assert np.isfinite(table.lost).sum() > 15
