"""Write the simulated packet trace that ships with the package: python -m tools.samples.packets

Half a minute of a video stream among background traffic. Sixty times a second the stream sends a
frame, as a train of full packets. Frames have lognormal sizes, and busy scenes have larger ones.
The background is Poisson, with small packets. Each line is a time in seconds and a size in bytes.
"""

from pathlib import Path

import numpy as np
import pandas as pd

TARGET = Path(__file__).resolve().parents[2] / "queuebook/samples/packets.txt.gz"
SECONDS, FRAMES_A_SECOND, FULL = 30, 60, 1400


def video(rng: np.random.Generator) -> pd.DataFrame:
    """Frames cut into packets, which leave the camera at 100 megabits a second."""
    frames = SECONDS * FRAMES_A_SECOND
    scenes = np.repeat(rng.normal(0, 0.25, SECONDS), FRAMES_A_SECOND)
    sizes = np.ceil(7000 * np.exp(scenes + rng.normal(0, 0.35, frames))).astype(int)
    begins = np.arange(frames) / FRAMES_A_SECOND + rng.uniform(0, 0.002, frames)
    rows = [
        (begin + sent / 12.5e6, max(min(FULL, size - sent), 64))
        for begin, size in zip(begins, sizes, strict=True)
        for sent in range(0, size, FULL)
    ]
    return pd.DataFrame(rows, columns=["time", "size"])


def background(rng: np.random.Generator) -> pd.DataFrame:
    count = rng.poisson(200 * SECONDS)
    sizes = rng.choice([64, 200, 576], count, p=[0.5, 0.3, 0.2])
    return pd.DataFrame({"time": rng.uniform(0, SECONDS, count), "size": sizes})


def main() -> None:
    rng = np.random.default_rng(0)
    trace = pd.concat([video(rng), background(rng)]).sort_values("time")
    packed = {"method": "gzip", "mtime": 0}
    trace.to_csv(
        TARGET, sep=" ", header=False, index=False, float_format="%.6f", compression=packed
    )


if __name__ == "__main__":
    main()
