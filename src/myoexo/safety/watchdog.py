"""The count that keeps the hardware's brakes open.

ros2_control writes the last command anew on every cycle, so no drive can tell that commands have stopped.
A count that stops changing shows it. Zero asks for the brakes at once.
"""

HIGHEST_COUNT = 30_000  # it fits a signed 16-bit register
PARTING_COMMANDS = 3  # more than one, since a message can be lost


class WatchdogCount:
    def __init__(self) -> None:
        self.value = 0
        self._partings_left = 0

    def advance(self) -> None:
        """A command goes out."""
        self.value = self.value % HIGHEST_COUNT + 1
        self._partings_left = PARTING_COMMANDS

    def brake(self) -> bool:
        """Whether to send one more command. Hardware that brakes late runs on the last until then."""
        self.value = 0
        self._partings_left -= 1
        return self._partings_left >= 0
