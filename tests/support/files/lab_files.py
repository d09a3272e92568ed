"""The same three samples as each program exports them. The values are made up."""

EMGWORKS = """\
Label: R BICEPS BRACHII: EMG 1 Sampling frequency: 2.000000e+003 Number of points: 9 start: 0.000000e+000 Unit: mV Domain Unit: s
Label: R BICEPS BRACHII: ACC.X 1 Sampling frequency: 1.481481e+002 Number of points: 9 start: 0.000000e+000 Unit: g Domain Unit: s

X[s],"R BICEPS BRACHII: EMG 1",X[s],"R BICEPS BRACHII: ACC.X 1"
0,0.012,0,1
0.0005,-0.034,0.00675,0.9
0.001,0.056,,
"""  # noqa: E501

_TRIGNO = """\
Application:, Trigno Discover (1.7.0)
Date/Time:, 3/4/2024 10:11:12 AM
Collection Length (seconds):, 0.0015
"""
TRIGNO_WITH_RATES = f"""{_TRIGNO}Biceps (75503), , Avanti Sensor 2 (75548)
sensor mode: 50, , sensor mode: 7
EMG 1 (mV), ACC X (G), ACC X (G)
2000 Hz, 148.1481 Hz, 148.1481 Hz
0.012, 1, 1
-0.034, 0.9, 0.9
0.056, ,
"""
TRIGNO_WITH_TIMES = f"""{_TRIGNO}Biceps (75503), , ,
sensor mode: 50, , ,
EMG 1 Time Series (s), EMG 1 (mV), ACC X Time Series (s), ACC X (G)
, 2000 Hz, , 148.1481 Hz
, 0.0005 s, , 0.00675 s
0, 0.012, 0, 1
0.0005, -0.034, 0.00675, 0.9
0.001, 0.056, ,
"""
NORAXON = """\
"type";"begin_time";"frequency";"count";"last_name";"first_name";"born"
"record";"0,00000";"2000";"3";"Lastname";"Firstname";"1961-02-03"

"time";"Activity";"Marker";"BICEPS BR. RT (uV)"
0,00000;"Activity";;12
0,00050;;;-34,0
0,00100;;;56
"""
NORAXON_SIGNAL = """\
type,name,time_units,begin_time,frequency,count,units
signal,Ultium EMG.BICEPS BR. RT,s,0,2000,3,uV

time,value
0,12
0.0005,-34
0.001,56
"""
VICON = """\
Devices
2000
,,Delsys Trigno EMG 2.0 - Biceps,Plate - Force
Frame,Sub Frame,EMG1,Mz
,,V,N.mm
1,0,1.2e-5,3
1,1,-3.4e-5,3
2,0,5.6e-5,3

Trajectories
1000
,,Lastname:RELB,,
Frame,Sub Frame,X,Y,Z
,,mm,mm,mm
1,0,1,2,3
2,0,1,2,3
"""
OPENSIM = """\
Activity
nRows=3
endheader
time\tBIClong
0\t1.2e-5
0.0005\t-3.4e-5
0.001\t5.6e-5
"""
OPENBCI = """\
%OpenBCI Raw EXG Data
%Number of channels = 1
%Sample Rate = 2000 Hz
Sample Index, EXG Channel 0, Timestamp, Timestamp (Formatted)
254, 12, 1557936053329, 12:00:53.329
255, -34, 1557936053336, 12:00:53.336
0, 56, 1557936053336, 12:00:53.336
"""
OPENSIGNALS = """\
# OpenSignals Text File Format
# {"00:00": {"sensor": ["EMG"], "column": ["nSeq", "I1", "A1"], "sampling rate": 2000, "label": ["A1"]}}
# EndOfHeader
14\t1\t1.2e-5\t
15\t1\t-3.4e-5\t
0\t1\t5.6e-5\t
"""

# The format, the text, and the column that holds the samples.
EXPORTS = {
    "emgworks": ("Delsys EMGworks", EMGWORKS, "emg_biceps"),
    "trigno with rates": ("Delsys Trigno Discover", TRIGNO_WITH_RATES, "emg_biceps"),
    "trigno with times": ("Delsys Trigno Discover", TRIGNO_WITH_TIMES, "emg_biceps"),
    "trigno with neither": (
        "Delsys Trigno Discover",
        TRIGNO_WITH_RATES.replace("2000 Hz, 148.1481 Hz, 148.1481 Hz\n", ""),
        "emg_biceps",
    ),
    "noraxon": ("Noraxon", NORAXON, "emg_biceps"),
    "noraxon signal": ("Noraxon", NORAXON_SIGNAL, "emg_biceps"),
    "vicon": ("Vicon Nexus", VICON, "emg_biceps"),
    "opensim": ("OpenSim", OPENSIM, "emg_biceps"),
    "openbci": ("OpenBCI", OPENBCI, "emg_exg_channel_0"),
    "opensignals": ("OpenSignals", OPENSIGNALS, "emg_a1"),
}


def noraxon_signal(name, values, rate=2000, unit="uV", begin=0.0):
    """One of the files of a record that was exported with a file for each signal."""
    rows = "".join(f"{begin + row / rate:.5f},{value}\n" for row, value in enumerate(values))
    keys = "type,name,time_units,begin_time,frequency,count,units"
    return (
        f'\ufeff{keys}\nsignal,"{name}","s",{begin:.5f},{rate},{len(values)},"{unit}"\n\ntime,value\n{rows}'
    )
