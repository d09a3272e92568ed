"""Makers' text exports with made-up numbers. `columns` are lists of cells by name; "" is an empty cell."""

from itertools import zip_longest

PERSON = "Lastname"
BICEPS = [0.012, -0.034, 0.056, -0.078]  # mV
VOLTS = [value / 1000 for value in BICEPS]
TIME = [0, 0.001, 0.002, 0.003]


def rows_of(*columns, separator="\t", end=""):
    return "".join(separator.join(map(str, row)) + end + "\n" for row in zip_longest(*columns, fillvalue=""))


def line_of(*cells):
    return "\t".join(map(str, cells)) + "\n"


def length(columns):
    return max(map(len, columns.values()))


def labchart(columns, ranges, leading=None, interval=0.001, unit_names=()):
    """`leading` are the columns without a title; by default, time."""
    leading = [[f"{row * interval:.6g}" for row in range(length(columns))]] if leading is None else leading
    header = (
        f"Interval=\t{interval} s\nExcelDateTime=\t4.3831375e+04\t01/01/20 09:00:00.000000\n"
        "TimeFormat=\tStartOfBlock\nDateFormat=\t\n"
    )
    header += line_of("ChannelTitle=", *columns) + line_of("Range=", *ranges)
    if unit_names:
        header += line_of("UnitName=", *unit_names)
        header += line_of("TopValue=", *("*" if name == "*" else 250.5 for name in unit_names))
        header += line_of("BottomValue=", *("*" if name == "*" else -250.5 for name in unit_names))
    return header + rows_of(*leading, *columns.values())


def qualisys(columns, has_time=False, has_names=False, extra="", gain=1):
    count = length(columns)
    header = (
        f"NO_OF_SAMPLES\t{count}\nTOT_NO_OF_CHAN\t{len(columns)}\nFREQUENCY\t1000\nNO_OF_CALC_CHAN\t0\n"
        f"TIME_STAMP\t2020-01-01, 09:00:00\t1234.5\nFIRST_SAMPLE\t1\nDESCRIPTION\t{PERSON}\n"
        "DATA_INCLUDED\tANALOG\n"
    )
    header += line_of("CHANNEL_NAMES", *columns) + extra + line_of("CHANNEL_GAIN", *[gain] * len(columns))
    header += "FP_LOCATION\t\nFP_CAL\t\nFP_GAIN\t\n"
    clock = {"SAMPLE": range(1, count + 1), "TIME": [f"{row / 1000:.5f}" for row in range(count)]}
    table = clock | columns if has_time else columns
    return header + (line_of(*table) if has_names else "") + rows_of(*table.values(), end="\t")


def biodex(torque, unit="N-M", number=1):
    header = (
        f"{PERSON}, 12\n01/01/2020 09:00:00\nSet #{number}\n\n"
        "  TIME    TORQUE   POSITION    POS (ANAT)    VELOCITY\n"
        f"  mSec{unit:>10}    Degrees      Degrees       DEG/SEC\n"
    )
    return header + "".join(
        f"{10 * row:6}{value:10}{170 - 0.5 * row:11.1f}{100 - row:13}{60:13.1f}\n"
        for row, value in enumerate(torque)
    )


def biometrics(columns, units, ending=", extrapolated from 50 to 1000 samples per second", digital=()):
    """`ending` is that of the last channel's line."""
    header = f"File Name: {PERSON}.log\n"
    for number, ((name, values), unit) in enumerate(zip(columns.items(), units, strict=True), 1):
        header += f"Channel {number}: '{name}', {len(values)} values, engineering units: {unit}, no filters"
        header += f"{ending if number == len(columns) else ''}.\n"
    if digital:
        header += f"Digitals combined (event=16, d=8, c=4, b=2, a=1): {len(digital)} values, .\n"
    table = [*columns.values(), *([digital] if digital else [])]
    return header + "\n" + rows_of(*table) + "\t" * (len(table) - 1) + "\n"


def bts(columns, unit="mV", kind="Emg tracks", rate=1000, start=0, axes=1):
    count = length(columns)
    header = (
        f"BTS ASCII format\n\nType:         \t{kind}\nMeasure unit: \t{unit}\n\n"
        f"Tracks:       \t{len(columns) // axes}\nFrequency:    \t{rate} Hz\nFrames:       \t{count}\n"
        f"Start time:   \t{start:.3f}\n\n"
    )
    time = [f"{start + row / rate:7.3f}" for row in range(count)]
    frames = [f"{row:6}" for row in range(count)]
    return (
        header
        + line_of(" Frame", "  Time", *columns, "")
        + rows_of(frames, time, *columns.values(), end="\t")
    )


def biopac(columns, units, time_unit="", interval=1, counts="{}", separator="\t"):
    """`interval` is in ms."""
    header = f"{PERSON}.acq\nRecording on: 2020-01-01 09:00:00.000\n"
    header += f"{interval} msec/sample\n{len(columns)} channels\n"
    header += "".join(f"{name}\n{unit}\n" for name, unit in zip(columns, units, strict=True))
    table = [
        [f"CH{number}", *([counts.format(len(values))] if counts else []), *values]
        for number, values in enumerate(columns.values(), 1)
    ]
    if time_unit:
        step = interval / {"milliSec": 1, "sec": 1000, "min": 60_000}[time_unit]
        stamps = [f"{row * step:.6G}" for row in range(length(columns))]
        table.insert(0, [time_unit, *([""] if counts else []), *stamps])
    return header + rows_of(*table, separator=separator, end=separator)


def consensys(columns, units, separator="\t"):
    table = ([name, unit, *values] for (name, values), unit in zip(columns.items(), units, strict=True))
    return f'"sep={separator}"\n' + rows_of(*table, separator=separator, end=separator)


def plotjuggler(series, time_name="__time"):
    """`series` are each field's values by their time."""
    times = sorted({time for values in series.values() for time in values})
    table = ([name, *(values.get(time, "") for time in times)] for name, values in series.items())
    return rows_of([time_name, *times], *table, separator=",")


_TRICEPS = [0.5, -0.25, 0.125, -0.5]
_BOTH = {"Biceps": BICEPS, "Triceps": _TRICEPS}
# By format: a file, the label of a channel that holds BICEPS, and the time between its samples.
EXPORTS = {
    "LabChart": (labchart(_BOTH, ["5.000 mV", "2.000 mV"]), "Biceps", 0.001),
    "Qualisys": (qualisys(_BOTH, has_time=True, has_names=True), "Biceps", 0.001),
    "Biodex": (biodex(BICEPS), "TORQUE", 0.01),
    "Biometrics": (biometrics(_BOTH, ["mV", "mV"]), "Biceps", 0.001),
    "BTS": (bts(_BOTH), "Biceps", 0.001),
    "Biopac text": (biopac(_BOTH, ["mV", "mV"], "milliSec"), "Biceps", 0.001),
    "Shimmer": (
        consensys(
            {"S1_Timestamp_Unix_CAL": [1000.5, 1001.5, 1002.5, 1003.5], "S1_EMG_CH1_24BIT_CAL": BICEPS},
            ["ms", "mV"],
        ),
        "S1_EMG_CH1_24BIT_CAL",
        0.001,
    ),
    "PlotJuggler": (
        plotjuggler(
            {"/emg/biceps": dict(zip(TIME, BICEPS, strict=True)), "/load/data": {0.0005: 1, 0.0025: 2}}
        ),
        "/emg/biceps",
        0.001,
    ),
}
