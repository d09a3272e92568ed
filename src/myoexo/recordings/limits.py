"""Limits on what is read. An hour of 16 channels at 2 kHz is 115 million values."""

from myoexo.errors import MyoexoError

MOST_VALUES = 600_000_000
LARGEST_VALUE = 1e30  # anything larger marks a missing sample, and would overflow a filter
MOST_CHANNELS = 2048
LONGEST_LINE = 1_000_000  # characters
MOST_HEADER_LINES = 2000
DEEPEST_NESTING = 8
LARGEST_FILE = 16 * 2**30  # bytes, unpacked
# Recordings pack by a factor of 3 to 30 and a bomb by 1000. Small files may pack as they like.
HIGHEST_PACKING = 250
_ALWAYS_UNPACKED = 8 * 2**20


def check_size(values: int, channels: int = 1) -> None:
    if channels > MOST_CHANNELS:
        raise MyoexoError(f"it has {channels} channels and the limit is {MOST_CHANNELS}; export fewer")
    if values > MOST_VALUES:
        raise MyoexoError(f"it holds over {MOST_VALUES:,} values, which is the limit; export it in parts")


def check_packing(packed: int, unpacked: int) -> None:
    if unpacked > LARGEST_FILE:
        raise MyoexoError(f"it is over {LARGEST_FILE // 2**30} GiB, which is the limit; export it in parts")
    if unpacked > max(_ALWAYS_UNPACKED, HIGHEST_PACKING * packed):
        raise MyoexoError(
            f"it unpacks to over {HIGHEST_PACKING} times its size, which is the limit; "
            "if it is a recording, save it uncompressed"
        )
