"""Write the sample store: a simulated wearer does a short protocol in the in-process loop.

Run it as `write_snapshot` is run.
"""

import tarfile
import tempfile
from pathlib import Path

import numpy as np
from release.stored.observations import SAMPLES, observe_recording
from release.writers.storing import release_checkout, write_json

from myoexo.calibration.protocol.capture import ArmSample
from myoexo.calibration.protocol.conductor import Conductor
from myoexo.calibration.protocol.settings import ProtocolSettings
from myoexo.calibration.protocol.sitting import Sitting
from myoexo.calibration.protocol.wearers import Store, WearerRecord
from myoexo.progress import no_progress
from myoexo.recordings.emg_table import EmgLayout, EmgTable
from myoexo.recordings.reading import read_recordings
from myoexo.sim.loop import ClosedLoop
from myoexo.sim.wearer import Wearer, WearerSettings
from myoexo_ros.calibration import fit_task
from myoexo_ros.calibration.fit_job import FitJob
from myoexo_ros.calibration.fitting import Fitting

NAME = "Simulated 3"
SHORT = {"pose_count": 1, "rest_time": 0.2, "baseline_time": 1.0, "mvc_time": 1.0, "mvc_rest": 0.5}
# Tables at full precision hardly compress, so some trials are left out.
SKIPPED = ("mvc_forward", "mvc_backward", "pose1_forward_rep2", "pose1_backward_rep2")


def record(conductor, loop, start):
    """Do as the calibration node does, until the trials are over."""
    controller, layout = loop.controller, EmgLayout(loop.wearer.channels, loop.wearer.rate)
    conductor.robot_state = str(controller.state)
    start(loop.time)
    controller.begin_calibration(loop.time)
    count = 0
    while conductor.wants_robot:
        loop.tick()
        block = EmgTable(layout, loop.emg_block, count, loop.time)
        count += len(loop.emg_block)
        arm = ArmSample.measure(
            loop.model, loop.time, np.array(loop.plant.positions), loop.plant.sensor_force()
        )
        conductor.robot_state = str(controller.state)
        conductor.update(loop.time, [block], [arm])
        if conductor.run and conductor.run.trial.name in SKIPPED:
            conductor.skip(loop.time)
        loop.cue = conductor.cue
        if conductor.pose_goal:
            controller.move_to(loop.time, conductor.pose_goal)
    controller.disable()
    loop.run(0.2)


def fill(store):
    wearer = Wearer(WearerSettings(seed=3, rate=200))
    Store(store).save(WearerRecord(name=NAME, **dict(wearer.body), range_of_motion={"elbow": (0.3, 2.0)}))
    with ClosedLoop(wearer, None) as loop:
        loop.run(1.0)
        ranges = dict(zip(("shoulder", "elbow"), loop.model.limb_range, strict=True))
        sitting = Sitting(ProtocolSettings(store=str(store), wearer=NAME, **SHORT), ranges, loop.time)
        conductor = Conductor(sitting)
        record(conductor, loop, conductor.record_mvc)
        record(conductor, loop, conductor.record_protocol)
        fit_task.run(FitJob.create(sitting, "linear", loop.time), no_progress)
    Fitting(sitting, lambda path: None).accept()
    return sitting


def without_owner(member):
    return member.replace(uid=0, gid=0, uname="", gname="", mtime=0, deep=False)


if __name__ == "__main__":
    release_checkout()
    with tempfile.TemporaryDirectory() as scratch:
        session = fill(Path(scratch)).session
        tables = sorted(session.folder.glob("*.csv"))
        seen = {path.name: observe_recording(read_recordings([path])[0]) for path in tables}
        brief = {name: {key: each[key] for key in ("rows", "rate", "rms")} for name, each in seen.items()}
        write_json(SAMPLES / "expected/store.json", brief)
        with tarfile.open(SAMPLES / "store.tar.xz", "w:xz") as archive:
            archive.add(Path(scratch) / "wearers", "wearers", filter=without_owner)
