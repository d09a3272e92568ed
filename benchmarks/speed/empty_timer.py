"""The baseline of graph_soak.py: the share of late ticks in a real-time process that only sleeps."""

import sys
import time

from myoexo_ros.realtime.priority import raise_priority
from myoexo_ros.realtime.tick_statistics import TickStatistics

rate, seconds = map(float, sys.argv[1:])
raise_priority(50)
ticks, end = TickStatistics(rate), time.monotonic() + seconds
while (now := time.monotonic()) < end:
    ticks.tick(now)
    time.sleep(1 / rate - now % (1 / rate))
report = ticks.report(now)
print(f"An empty timer in the same run: {report['late_ticks'] / report['ticks']:.3%} more than a period late")
