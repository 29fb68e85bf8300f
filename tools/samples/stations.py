"""Write the simulated station feed and trips that ship with the package.

python -m tools.samples.stations

The racks are simulated here one customer at a time, with none of the package's code, so that the
files are an independent test of it.
"""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from queuebook.basics.checks import Floats

FOLDER = Path(__file__).resolve().parents[2] / "queuebook" / "samples"
START = pd.Timestamp("2024-03-04 05:00", tz="America/New_York")  # the clocks change on 10 March
HOURS = 28 * 24 - 1
POLL = 1 / 6

# The planted faults, in hours from the start.
GAP = (10 * 24 + 3, 10 * 24 + 12)
FROZEN = {"Market Square": (15 * 24 + 5, 16 * 24 + 11)}
CLOSED = {"Harbour": (21 * 24 + 2, 23 * 24 + 2)}


class Station(NamedTuple):
    """Rates are per hour, in twelve bins of two hours from 05:00 local time."""

    docks: int
    usual_stock: int
    returns: tuple[float, ...]
    pickups: tuple[float, ...]


STATIONS = {
    "Central Station": Station(
        24,
        12,
        (1, 3, 2.5, 2, 2, 3, 9, 4, 1.5, 0.5, 0.2, 0.2),
        (2, 12, 4, 2, 2, 2, 3, 2, 1, 0.4, 0.2, 0.2),
    ),
    "University": Station(
        30,
        13,
        (0.5, 4, 7, 3, 2.5, 2, 1.5, 1, 0.6, 0.3, 0.1, 0.1),
        (0.2, 0.8, 1.5, 2.5, 3, 5, 5, 2.5, 1.2, 0.6, 0.2, 0.1),
    ),
    "Market Square": Station(
        16,
        8,
        (0.5, 2, 3, 4, 4, 3, 3, 2.5, 1.5, 0.5, 0.2, 0.1),
        (0.5, 2, 2.5, 3.5, 4, 3.5, 3.5, 3, 1.5, 0.6, 0.2, 0.1),
    ),
    "Harbour": Station(
        12,
        8,
        (0.2, 0.6, 1.5, 2.5, 2, 1.5, 1, 0.6, 0.3, 0.1, 0.1, 0.1),
        (0.2, 0.4, 0.6, 1, 1.5, 2, 2, 1.5, 0.8, 0.3, 0.1, 0.1),
    ),
}


def instants(hours: Any) -> pd.DatetimeIndex:
    """Hours from the start as local times, to the second."""
    return START + pd.to_timedelta(np.rint(np.asarray(hours) * 3600), unit="s")


def customers(rates: tuple[float, ...], rng: np.random.Generator) -> Floats:
    """Poisson arrivals at rates that follow the wall clock, by thinning."""
    times = rng.uniform(0, HOURS, rng.poisson(max(rates) * HOURS))
    rate = np.array(rates)[(instants(times).hour - 5) % 24 // 2]
    kept: Floats = times[rng.uniform(0, max(rates), times.size) < rate]
    return kept


def live(name: str, rng: np.random.Generator) -> tuple[list[Any], list[Any]]:
    """One station's rows of the feed, and its served customers."""
    station, polls = STATIONS[name], np.arange(round(HOURS / POLL) + 1) * POLL
    clock = instants(polls)
    dawns = polls[(clock.hour == 5) & (clock.minute == 0)]
    events = [(t, "return") for t in customers(station.returns, rng)]
    events += [(t, "pickup") for t in customers(station.pickups, rng)]
    events += [(t, "poll") for t in polls] + [(t - 0.01, "restock") for t in dawns]
    if name == "Central Station":
        events += [(t + rng.uniform(8, 10), "van") for t in dawns if rng.random() < 0.7]

    def during(period: tuple[int, int] | None, t: float) -> bool:
        return period is not None and period[0] <= t <= period[1]

    bikes, capacity, shown, rows, served = 0, station.docks, (0, 0), [], []
    for t, event in sorted(events):
        is_open = not during(CLOSED.get(name), t)
        step = {"return": 1, "pickup": -1}.get(event, 0)
        if step and is_open and 0 <= bikes + step <= capacity:
            bikes += step
            served.append((t, name, event))
        elif event == "restock":
            capacity = station.docks - rng.choice(3, p=[0.75, 0.15, 0.1])  # broken docks
            bikes = min(station.usual_stock + int(rng.integers(-3, 4)), capacity)
        elif event == "van":
            bikes = min(bikes + 10, capacity)
        elif event == "poll":
            shown = shown if during(FROZEN.get(name), t) else (bikes, capacity - bikes)
            if not GAP[0] < t < GAP[1]:
                rows.append((t, name, *shown, int(is_open), int(is_open)))
    return rows, served


def tables(seed: int = 0) -> dict[str, pd.DataFrame]:
    """Both files. Each trip's other end is some station outside the feed, and is left blank."""
    rng = np.random.default_rng(seed)
    lives = [live(name, rng) for name in STATIONS]
    columns = ["last_updated", "station_id", "num_bikes_available", "num_docks_available"]
    columns += ["is_renting", "is_returning"]
    status = pd.DataFrame(sorted(row for rows, _ in lives for row in rows), columns=columns)
    status["last_updated"] = instants(status["last_updated"]).as_unit("s").astype("int64")

    served = pd.DataFrame([row for _, rows in lives for row in rows], columns=["t", "at", "event"])
    ride, out = rng.integers(4, 30, len(served)) / 60, served["event"] == "pickup"
    trips = pd.DataFrame(
        {
            "started_at": instants(served["t"] - ride * ~out).tz_convert("UTC"),
            "ended_at": instants(served["t"] + ride * out).tz_convert("UTC"),
            "start_station_id": served["at"].where(out),
            "end_station_id": served["at"].where(~out),
        }
    )
    return {"status.csv.gz": status, "trips.csv.gz": trips.sort_values("started_at", kind="stable")}


if __name__ == "__main__":
    for file, table in tables().items():
        table.to_csv(
            FOLDER / file,
            index=False,
            lineterminator="\n",
            date_format="%Y-%m-%dT%H:%M:%SZ",
            compression={"method": "gzip", "mtime": 0},
        )
