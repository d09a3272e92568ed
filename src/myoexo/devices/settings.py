"""Which EMG source to open, and how."""

from typing import Literal, Self

from pydantic import ConfigDict, model_validator

from myoexo.settings import Settings, setting

SourceKind = Literal["topic", "lsl", "brainflow", "trigno", "replay"]
Unit = Literal["V", "mV", "uV", "counts"]


class SourceSettings(Settings):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    source: SourceKind = setting("topic", "Where EMG comes from.")
    channels: tuple[str, ...] = setting(
        (), "Names to publish. Empty: the profile's, or the four of the arm, or all of a replayed file."
    )
    inputs: tuple[str, ...] = setting(
        (),
        "The device's label, or number from 1, for each of `channels`; on a Trigno also `sensor 3`. "
        "Empty: the same names, or the first inputs of a device that has no labels.",
    )
    rate: float = setting(0.0, "Sampling rate. 0: as the source says.", unit="Hz", low=0, high=100_000)
    unit: Unit | Literal["auto"] = setting(
        "auto", "Unit of the device's samples. V, mV and uV are published as volts; counts stay as they are."
    )
    max_age: float = setting(
        0.1,
        "Older samples are dropped and counted as lost, unless they end a short gap.",
        unit="s",
        low=0.02,
        high=1,
    )
    silence_timeout: float = setting(
        3.0, "A device that sends nothing for this long is reconnected.", unit="s", low=0.2, high=60
    )
    reconnect_pause: float = setting(
        1.5,
        "Nothing is published for this long after a lost connection, so that the gate always sees it.",
        unit="s",
        low=1.2,
        high=60,
    )
    replay_file: str = setting("", "The recording to replay.")
    replay_loop: bool = setting(False, "Start the recording again at its end.")
    lsl_name: str = setting("", "Name of the LSL stream. Empty: the only stream of type EMG.")
    lsl_search_network: bool = setting(False, "Broadcast to find LSL streams on other computers.")
    brainflow_board: int = setting(0, "BrainFlow's board id; 0 is OpenBCI Cyton.", low=-3, high=1000)
    brainflow_options: tuple[str, ...] = setting(
        (), "BrainFlowInputParams as name=value, such as serial_port=/dev/ttyUSB0."
    )
    brainflow_bipolar: bool = setting(
        True, "Measure each used channel of a Cyton between its own two pins, and switch the others off."
    )
    brainflow_commands: tuple[str, ...] = setting(
        (), "Commands for the board, sent after that and before it streams, such as x1040100X."
    )
    trigno_host: str = setting("127.0.0.1", "The computer that runs Trigno Control Utility.")
    trigno_command_port: int = setting(50040, "Trigno's command port.", low=1, high=65535)
    trigno_data_port: int = setting(50043, "Trigno's EMG port; 50041 for older sensors.", low=1, high=65535)

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key, names in (("channels", self.channels), ("inputs", self.inputs)):
            repeated = [name for name in names if names.count(name) > 1]
            if repeated:
                raise ValueError(f"{key} lists {repeated[0]!r} twice")
        for command in self.brainflow_commands:
            if not (command.strip() and command.isascii() and "\0" not in command):
                raise ValueError(f"brainflow_commands must be ASCII text, not {command!r}")
        return self
