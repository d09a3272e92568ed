"""How much a virtual machine's host disturbed a benchmark."""

import psutil


class StolenTime:
    """The share of the processors' time, from now on, in which the host ran something else."""

    def __init__(self) -> None:
        self._start = psutil.cpu_times()

    def __str__(self) -> str:
        end = psutil.cpu_times()
        share = (end.steal - self._start.steal) / (sum(end) - sum(self._start))
        return f"The host took {share:.1%} of the processors' time."
