"""Writes made-up instrument files with Unidata's own library: write_netcdf.py FOLDER."""

import importlib
import sys
from typing import Any

netcdf: Any = importlib.import_module("netCDF4")
numpy: Any = importlib.import_module("numpy")

SECONDS = "seconds since 2025-06-13 10:00:00 0:00"
SIZES = numpy.cumsum([0] + [0.125] * 10 + [0.25] * 5 + [0.5] * 5 + [1] * 5 + [2] * 5 + [3] * 2)
SPEEDS = numpy.cumsum([0] + [0.1] * 10 + [0.2] * 5 + [0.4] * 5 + [0.8] * 5 + [1.6] * 5 + [3.2] * 2)


def add(file: Any, name: str, kind: str, axes: tuple[str, ...], values: Any, **attributes: Any) -> None:
    for axis, length in zip(axes, numpy.shape(values)):
        if axis not in file.dimensions:
            file.createDimension(axis, None if axis == "time" else length)
    variable = file.createVariable(name, kind, axes, zlib=file.data_model == "NETCDF4")
    variable.set_auto_maskandscale(False)
    variable.setncatts(attributes)
    variable[...] = values


def start(name: str, seconds: list[float], layout: str = "NETCDF4", **attributes: Any) -> Any:
    file = netcdf.Dataset(f"{sys.argv[1]}/{name}.nc", "w", format=layout)
    add(file, "time", "f8", ("time",), seconds, **{"units": SECONDS, **attributes})
    return file


def station(layout: str) -> None:
    with start(layout, [0, 60, 120, 180], layout) as file:
        add(file, "rr", "f4", ("time",), [0, 1e-5, -9999, 0], units="m s-1", standard_name="rainfall_rate", missing_value=-9999.0)
        add(file, "pwd_mean_vis_1min", "i4", ("time",), [1498, 20, 30000, 2996], units="m", valid_max=20000)
        add(file, "qc_pwd_mean_vis_1min", "i4", ("time",), [0, 2, 0, 1], units="1", bit_1_assessment="Indeterminate", bit_2_assessment="Bad")
        add(file, "Z", "f4", ("time",), [20, 21, 22, 23.5], units="dB", long_name="Radar reflectivity")
        add(file, "wspd_mean", "f4", ("time",), [1, 2, 3, 4], units="m/s", long_name="Wind speed")
        add(file, "ta", "i2", ("time",), [1000, 1000, 1000, 1250], units="K", standard_name="air_temperature", scale_factor=0.01, add_offset=273.15)
        add(file, "logger_temp", "f4", ("time",), [30, 30, 30, 30], units="degC")


def parsivel(name: str, cells: list[tuple[int, int, int]], transposed: bool, seconds: list[float], **attributes: Any) -> Any:
    counts = numpy.zeros((len(seconds), 32, 32))
    for size, speed, count in cells:
        counts[:, size, speed] = count
    file = start(name, seconds, **attributes)
    add(file, "particle_size", "f4", ("particle_size",), (SIZES[1:] + SIZES[:-1]) / 2, units="mm")
    add(file, "class_size_width", "f4", ("particle_size",), numpy.diff(SIZES), units="mm")
    add(file, "raw_fall_velocity", "f4", ("raw_fall_velocity",), (SPEEDS[1:] + SPEEDS[:-1]) / 2, units="m/s")
    add(file, "raw_spectrum", "i2", ("time", "particle_size", "raw_fall_velocity"), counts.transpose(0, 2, 1) if transposed else counts, units="count")
    return file


for each in ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4"]:
    station(each)

parsivel("as-named", [(8, 20, 20)], False, [0]).close()
parsivel("transposed", [(8, 20, 20)], True, [0]).close()
parsivel("snow", [(20, 8, 20), (3, 1, 1)], True, [0]).close()

with parsivel("rolling", [(8, 20, 20)], False, [30 * i for i in range(9)], bounds="time_bounds") as made:
    add(made, "time_bounds", "f8", ("time", "bound"), [[30 * i - 120, 30 * i] for i in range(9)])

with parsivel("blocked", [(8, 20, 20)], False, [0, 60]) as made:
    add(made, "state_sensor", "i4", ("time",), [0, 2])

parsivel("hours", [(8, 20, 20)], False, [60 * i for i in range(300)]).close()

with start("impacts", [0, 60], "NETCDF3_CLASSIC") as made:
    add(made, "mean_diam_drop_class", "f4", ("drop_class",), [0.5, 1, 2], units="mm")
    add(made, "delta_diam", "f4", ("drop_class",), [0.5, 0.5, 1.5], units="mm")
    add(made, "nd", "f4", ("time", "drop_class"), [[900, 80, 2], [0, 0, 0]], units="1/(m^3-mm)")
    add(made, "num_drop", "f4", ("time", "drop_class"), [[7, 3, 1], [0, 0, 0]], units="none")

with start("drops", [0.25, 1.5, 61, 62], "NETCDF3_CLASSIC") as made:
    add(made, "equivolumetric_sphere_diameter", "f4", ("time",), [1, 2, 1, 4], units="mm")
    add(made, "fall_speed", "f4", ("time",), [4, 6.5, 4, 1], units="m/s")

with start("two-gauges", [0, 60, 120]) as made:
    add(made, "rain_a", "f4", ("time",), [0, 0.2, 0], units="mm")
    add(made, "rain_b", "f4", ("time",), [0, 0.4, 0], units="kg m-2")

start("model-calendar", [0], calendar="360_day").close()

with start("wrong-bounds", [0, 60], bounds="time_bounds") as made:
    add(made, "time_bounds", "f8", ("time", "bound"), [[0, 0, 0], [60, 60, 60]])

with start("wrong-classes", [0]) as made:
    add(made, "diameter", "f4", ("diameter",), [1, 2, 3], units="mm")
    add(made, "num_drops", "i4", ("time", "other"), [[1, 2]])

with netcdf.Dataset(f"{sys.argv[1]}/endless.nc", "w") as made:
    made.createDimension("time", 2_000_000_000)
    made.createVariable("time", "f8", ("time",), chunksizes=(1000,)).units = SECONDS

with netcdf.Dataset(f"{sys.argv[1]}/huge-matrix.nc", "w") as made:
    made.createDimension("time", 20_000)
    add(made, "time", "f8", ("time",), list(range(20_000)), units=SECONDS)
    add(made, "diameter", "f4", ("diameter",), numpy.arange(256) * 0.1 + 0.05, units="mm")
    made.createDimension("velocity", 256)
    made.createVariable("data_raw", "f8", ("time", "diameter", "velocity"))
