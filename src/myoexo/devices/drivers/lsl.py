"""Lab Streaming Layer."""

import os
from typing import Any

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.devices.device import Chunk, Layout
from myoexo.errors import MyoexoError, import_optional

# liblsl broadcasts unless told otherwise. As a known peer, this host is asked on every outlet's own port.
LOCAL_DISCOVERY = """
[ports]
IPv6 = disable
[multicast]
ResolveScope = machine
ListenAddress = 127.0.0.1
[lab]
KnownPeers = {127.0.0.1}
[log]
level = -2
"""
SEARCH_TIME = 1.0  # s
TIMEOUT = 3.0  # s
BUFFER = 5  # s; liblsl's own default is 360
PULL_SIZE = 1024
# Outlets that stamp a chunk as they push it jitter by about this much, so a shorter gap is no loss.
LEAST_GAP = 0.02  # s


class LslDevice:
    is_local = False

    def __init__(self, name: str, *, search_network: bool) -> None:
        try:
            self._pylsl = import_optional("pylsl", "lsl", "an LSL source")
            if not search_network and "LSLAPICFG" not in os.environ:
                self._pylsl.set_config_content(LOCAL_DISCOVERY)
        except (RuntimeError, AttributeError) as error:
            raise MyoexoError(f"LSL needs liblsl 1.18: pip install -U pylsl ({error})") from error
        self._name = name
        self._inlet: Any = None
        self._rate = self._last_stamp = 0.0

    def connect(self) -> Layout:
        try:
            # A silent recovery would hide the gap, and might find another device.
            self._inlet = self._pylsl.StreamInlet(self._find(), BUFFER, recover=False, as_numpy=True)
            info = self._inlet.info(TIMEOUT)
            self._inlet.time_correction(TIMEOUT)  # only the first call waits
            self._inlet.open_stream(TIMEOUT)
        except RuntimeError as error:
            raise ConnectionError(f"the LSL stream does not answer ({error}); check the firewall") from error
        self._rate, self._last_stamp = info.nominal_srate(), np.inf
        return Layout(_described(info, "label"), self._rate, _described(info, "unit"), shows_loss=True)

    def pull(self, now: float) -> Chunk:
        try:
            pulls = [self._inlet.pull_chunk(0.0, PULL_SIZE)]
            while len(pulls[-1][1]) == PULL_SIZE:
                pulls.append(self._inlet.pull_chunk(0.0, PULL_SIZE))
            offset = self._inlet.time_correction(0.0)
        except RuntimeError as error:
            raise ConnectionError("the LSL stream was lost") from error
        samples, stamps = (np.concatenate(parts, dtype=float) for parts in zip(*pulls, strict=True))
        if not len(stamps):
            return Chunk(samples)
        lost = missing_samples(np.diff(stamps, prepend=self._last_stamp), self._rate)
        self._last_stamp = stamps[-1]
        return Chunk(samples, age=self._pylsl.local_clock() - (stamps[-1] + offset), lost=lost)

    def close(self) -> None:
        self._inlet = None  # pylsl disconnects when the inlet is collected

    def _find(self) -> Any:
        streams = self._pylsl.resolve_streams(SEARCH_TIME)
        if self._name:
            wanted, found = f"named {self._name!r}", [each for each in streams if each.name() == self._name]
        else:
            wanted, found = "of type EMG", [each for each in streams if each.type().upper() == "EMG"]
        if len(found) != 1:
            seen = ", ".join(sorted(repr(each.name()) for each in streams)) or "none"
            mend = "choose one with `lsl_name`" if streams else "start its outlet"
            raise MyoexoError(
                f"{len(found) or 'no'} LSL streams {wanted} (seen: {seen}); {mend}"
                + ("" if found else ", or set `lsl_search_network` if it runs on another computer")
            )
        if found[0].channel_format() == self._pylsl.cf_string:
            raise MyoexoError(f"the LSL stream {wanted} holds text, not samples; check `lsl_name`")
        return found[0]


def missing_samples(steps: FloatArray, rate: float) -> int:
    """How many samples would fit into the gaps among `steps`, the seconds between successive stamps."""
    gaps = steps[np.isfinite(steps) & (steps > max(LEAST_GAP, 1.5 / rate))] if rate else steps[:0]
    return int(np.round(gaps * rate - 1).sum())


def _described(info: Any, key: str) -> tuple[str, ...]:
    """One text for each channel, whatever the outlet's description leaves out."""
    texts = []
    channel = info.desc().child("channels").child("channel")
    for _ in range(info.channel_count()):
        texts.append(channel.child_value(key))
        channel = channel.next_sibling()
    return tuple(texts)
