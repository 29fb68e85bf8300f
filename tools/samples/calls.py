"""Write the simulated call log that ships with the package: python -m tools.samples.calls

Twenty weekdays of a centre that is open from 08:00 to 20:00. Some days are busier than others,
the load drifts within a day, calls have lognormal lengths, and one caller in twelve has no
service time, as if they had hung up.
"""

from pathlib import Path

import numpy as np
import pandas as pd

TARGET = Path(__file__).resolve().parents[2] / "queuebook/samples/calls.csv.gz"


def one_day(date: pd.Timestamp, rng: np.random.Generator) -> pd.DataFrame:
    """The calls of one day, from a rate that is constant within each minute."""
    hours = 8 + np.arange(12 * 60) / 60
    peaks = 110 * np.exp(-(((hours - 10.5) / 1.7) ** 2)) + 75 * np.exp(-(((hours - 15) / 2) ** 2))
    drift = np.interp(hours, np.arange(8, 21), rng.normal(0, 0.15, 13))
    per_hour = (25 + peaks) * np.exp(rng.normal(0, 0.15) + drift)
    seconds = np.repeat(3600 * hours, rng.poisson(per_hour / 60))
    seconds = np.sort(np.floor(seconds + rng.uniform(0, 60, seconds.size)))
    service = np.ceil(rng.lognormal(np.log(135), 0.85, seconds.size))
    service[rng.random(seconds.size) < 1 / 12] = np.nan
    arrival = date + pd.to_timedelta(seconds, "s")
    return pd.DataFrame({"arrival": arrival, "service": pd.array(service, "Int64")})


def main() -> None:
    rng = np.random.default_rng(0)
    log = pd.concat(one_day(date, rng) for date in pd.bdate_range("2025-03-03", periods=20))
    log.to_csv(TARGET, index=False, compression={"method": "gzip", "mtime": 0})


if __name__ == "__main__":
    main()
