"""A station simulated one customer at a time, with none of the package's code."""

import functools

import numpy as np
import pandas as pd
import pytest

START = pd.Timestamp("2024-05-06")
RETURNS = (2, 2, 4, 12, 16, 12, 10, 10, 14, 18, 12, 8)
PICKUPS = (2, 2, 8, 18, 14, 10, 10, 12, 16, 14, 8, 4)


def at(hours, start=START):
    return start + pd.to_timedelta(np.rint(np.asarray(hours) * 3.6e6), unit="ms")


class Station:
    """Restocked just before each midnight. `vans` holds pairs of an hour and the bikes to add."""

    def __init__(self, days, capacity=20, returns=RETURNS, pickups=PICKUPS, stock=None, vans=()):
        rng = np.random.default_rng(0)
        stock = capacity // 2 if stock is None else stock
        events = [(24 * day - 1e-4, "restock", 0) for day in range(days)]
        events += [(hour, "van", load) for hour, load in vans]
        for rates, step in ((returns, 1), (pickups, -1)):
            width = 24 / len(rates)
            counts = rng.poisson(np.tile(rates, days) * width)
            times = np.repeat(np.arange(counts.size), counts) + rng.random(counts.sum())
            events += [(hour, "rider", step) for hour in (width * times).tolist()]
        bikes, path = 0, []
        for hour, what, step in sorted(events):
            after = stock if what == "restock" else min(max(bikes + step, 0), capacity)
            if after != bikes or not path:
                path.append((hour, after, step if what == "rider" else 0))
            bikes = after
        self.hours, self.bikes, self.steps = map(np.array, zip(*path, strict=True))
        self.days, self.capacity = days, capacity
        self.returns, self.pickups = np.array(returns), np.array(pickups)
        self.daily = np.array([24 * np.mean(returns), 24 * np.mean(pickups)])

    def read(self, hours, start=START):
        bikes = self.bikes[self.hours.searchsorted(hours, side="right") - 1]
        columns = {"time": at(hours, start), "station": "A", "bikes": bikes}
        return pd.DataFrame(columns | {"docks": self.capacity - bikes})

    def polled(self, minutes=5, start=START):
        return self.read(np.arange(0, 1440 * self.days, minutes) / 60, start)

    def changes(self):
        return self.read(self.hours)

    def trips(self, start=START):
        """The other end of each trip is a station outside the feed."""
        hours, out = self.hours[self.steps != 0], self.steps[self.steps != 0] < 0
        times = {"start": at(hours - 0.2 * ~out, start), "end": at(hours + 0.2 * out, start)}
        places = {"origin": np.where(out, "A", "B"), "destination": np.where(out, "B", "A")}
        return pd.DataFrame(times | places)


@pytest.fixture(scope="session")
def station():
    """Builds a `Station`, once for each set of arguments."""
    return functools.cache(Station)
