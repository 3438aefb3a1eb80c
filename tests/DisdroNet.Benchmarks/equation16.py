"""Lane et al. (2014), Eq. 16, written plainly: the baseline of the `calibrate` benchmark.

Usage: equation16.py FOLDER. Prints a and gamma as JSON.
"""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd  # type: ignore[import]
from numpy.typing import NDArray
from scipy.optimize import brentq  # type: ignore[import]

Floats = NDArray[np.float64]

SPEED_COEFFICIENT = 380.7
SPEED_EXPONENT = 2 / 3
EFFICIENCY = 2
LONGEST_INTERVAL_S = 3600


def read(path: Path) -> pd.DataFrame:
    table = pd.read_csv(path)
    table["seconds"] = (pd.to_datetime(table["time"], utc=True) - pd.Timestamp(0, tz="UTC")).dt.total_seconds()
    return table


def main(folder: Path) -> None:
    station = json.loads((folder / "station.json").read_text())
    area_m2 = station["sensor"]["areaCm2"] * 1e-4
    tip_volume_m3 = station["gauge"]["tipDepthMm"] * 1e-3 * area_m2
    tips = read(folder / "tips.csv")["seconds"].to_numpy()
    peaks = read(folder / "peaks.csv")
    extinction = read(folder / "extinction.csv")

    amplitudes = peaks["amplitude"].to_numpy()
    interval_of_peak = np.searchsorted(tips, peaks["seconds"].to_numpy())
    durations = np.diff(tips)

    def per_interval(values: Floats) -> Floats:
        return np.bincount(interval_of_peak, values, len(tips) + 1)[1:-1].astype(np.float64)

    step = extinction["seconds"].diff().median()
    integral = np.interp(tips, extinction["seconds"] + step / 2, extinction["extinction_per_m"].cumsum() * step)
    second_moments = SPEED_COEFFICIENT * area_m2 * np.diff(integral) * 4 / (np.pi * EFFICIENCY)
    usable = (durations <= LONGEST_INTERVAL_S) & (second_moments > 0) & (per_interval(amplitudes) > 0)
    power = (2 - SPEED_EXPONENT) / 3

    def gauge_coefficient(gamma: float) -> float:
        ratios = per_interval(amplitudes**gamma)[usable] / tip_volume_m3
        return float(ratios.sum() / (ratios**2).sum())

    def laser_coefficient(gamma: float) -> float:
        ratios = per_interval(amplitudes ** (gamma * power))[usable] / second_moments[usable]
        return float(np.pi / 6 * (ratios.sum() / (ratios**2).sum()) ** (1 / power))

    gamma = brentq(lambda value: np.log(gauge_coefficient(value) / laser_coefficient(value)), 0.3, 2, xtol=1e-4)
    print(json.dumps({"a": gauge_coefficient(gamma), "gamma": gamma}))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
