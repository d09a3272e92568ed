"""Write what the release makes of `samples/yaml`. Run it as `write_snapshot` is run."""

from release.stored.observations import SAMPLES, input_of, observe_limb, observe_recording, observe_robot
from release.writers.storing import release_checkout, write_json

from myoexo.control.robot_model import load_robot
from myoexo.control.stability import delay_margin
from myoexo.recordings.reading import ReadOptions, read_recordings

if __name__ == "__main__":
    release_checkout()
    folder = SAMPLES / "yaml"
    (recording,) = read_recordings([input_of("lab")], ReadOptions.load(folder / "reading.yaml"))
    answers = {
        "reading.yaml": observe_recording(recording),
        "limb.yaml": observe_limb(folder / "limb.yaml", input_of("arm")),
        **{path.name: observe_robot(path) for path in sorted(folder.glob("robot-*.yaml"))},
        "delay_margin": delay_margin(load_robot(folder / "robot-effort.yaml")),
    }
    write_json(SAMPLES / "expected/yaml.json", answers)
