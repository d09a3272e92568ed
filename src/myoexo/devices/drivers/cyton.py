"""Setting an OpenBCI Cyton up for bipolar EMG. BrainFlow leaves it on one common reference, as for EEG."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from myoexo.errors import MyoexoError

CHANNEL_LETTERS = "12345678QWERTYUI"
# Power down, gain (6 is 24, which BrainFlow assumes), input (1 is shorted), in the bias, SRB2, SRB1.
BIPOLAR = "060100"
UNUSED = "161000"  # an open input would feed its noise to the wearer, through the bias electrode
# BrainFlow waits a second after each write to the dongle. Three commands fit one radio packet of 31 bytes.
COMMANDS_PER_PACKET = 3


class Cyton(NamedTuple):
    channel_count: int
    has_dongle: bool


# By BrainFlow's board id: alone and with a Daisy, on the dongle and on the WiFi shield.
CYTONS = {0: Cyton(8, True), 2: Cyton(16, True), 5: Cyton(8, False), 6: Cyton(16, False)}


def make_bipolar(cyton: Cyton, used: Collection[int], send: Callable[[str], str]) -> None:
    """Measure each `used` channel (from 1) between its own two pins, and switch the others off.

    The board must not be streaming yet, or it answers nothing. BrainFlow drops the WiFi shield's answers.
    """
    commands = [
        f"x{letter}{BIPOLAR if number in used else UNUSED}X"
        for number, letter in enumerate(CHANNEL_LETTERS[: cyton.channel_count], start=1)
    ]
    per_write = COMMANDS_PER_PACKET if cyton.has_dongle else 1
    for start in range(0, len(commands), per_write):
        batch = commands[start : start + per_write]
        answer = send("".join(batch))
        if cyton.has_dongle and answer.count("Channel set for") != len(batch):
            raise MyoexoError(
                f"the Cyton did not confirm its bipolar channels (it answered {answer!r:.80}); "
                "move the dongle closer, update the firmware, or set `brainflow_bipolar` to false"
            )
