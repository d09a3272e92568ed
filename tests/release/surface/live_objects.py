"""An instance of each public type, reached only as the documentation reaches it. All data are simulated."""

from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import numpy as np

import myoexo
from myoexo.calibration.calibrate import CalibrationOptions
from myoexo.calibration.protocol.cue import Cue
from myoexo.calibration.protocol.status import CalibrationStatus
from myoexo.calibration.scores import evaluate
from myoexo.control.admittance import Admittance, AdmittanceSettings
from myoexo.control.limits import ControllerSettings
from myoexo.control.robot_model import load_robot
from myoexo.devices.opening import open_source
from myoexo.devices.settings import SourceSettings
from myoexo.emg.quality import SignalMonitor
from myoexo.recordings.emg_table import read_emg_table
from myoexo.recordings.reading import ReadOptions
from myoexo.reports.page import Report
from myoexo.sim import cues
from myoexo.sim.loop import ClosedLoop, LoopSettings
from myoexo.sim.reaching import run_reaching
from myoexo.sim.reaching_log import score_reaching
from myoexo.sim.recordings import simulated_recordings
from myoexo.sim.wearer import Wearer, WearerSettings
from myoexo_ros.config import Config

PROFILE = Path(__file__).parents[1] / "samples/profiles/arm-linear.json"


@contextmanager
def library_objects():
    profile, wearer = myoexo.load_profile(PROFILE), Wearer(WearerSettings(seed=3))
    recordings = simulated_recordings(wearer, poses=[(0.2, 1.4)])
    evaluation = evaluate(profile, recordings.validation)
    admittance = Admittance({"elbow": (0.1, 2.0)}, AdmittanceSettings())
    reaching = run_reaching(Wearer(wearer.settings), profile, 1)
    source = open_source(SourceSettings(source="replay"), profile.channels, recordings.mvc)
    block = next(filter(None, map(source.read, np.arange(0.0, 1.0, 0.01))))
    table = read_emg_table(_cloud())
    with ClosedLoop(wearer, profile) as loop:
        loop.run(0.1)
        loop.controller.stop()
        yield {
            "Admittance": admittance,
            "Admittance.step()": admittance.step(
                0.0, np.zeros(1), np.zeros(1), np.ones(1), active=False, age=0.0
            ),
            "AdmittanceSettings": AdmittanceSettings(),
            "CalibrationOptions": CalibrationOptions(),
            "CalibrationOptions.body": CalibrationOptions().body,
            "CalibrationStatus": CalibrationStatus(),
            "CalibrationStatus.trial": CalibrationStatus(trial={"role": "baseline"}).trial,
            "ClosedLoop": loop,
            "ClosedLoop.emg": loop.emg,
            "Config": Config(),
            "ControllerSettings": ControllerSettings(),
            "Cue": Cue(),
            "Exoskeleton": loop.plant,
            "Fault": loop.controller.fault,
            "LoopSettings": LoopSettings(),
            "PositionController": loop.controller,
            "ReachingLog": reaching.log,
            "ReadOptions": ReadOptions(),
            "Recording": recordings.mvc,
            "Report": Report("A title"),
            "SignalMonitor": SignalMonitor(profile.channels, 1200.0),
            "SourceSettings": SourceSettings(),
            "Wearer": wearer,
            "WearerSettings": wearer.settings,
            "WornExoskeleton": loop.worn,
            "cues.MaximalEffort": cues.MaximalEffort(0.0, 1.0),
            "cues.PushHandle": cues.PushHandle(0.0, 1.0),
            "cues.Reach": cues.Reach(0.3, 0.0),
            "cues.Rest": cues.Rest(),
            "evaluate()": evaluation,
            "evaluate().scores[output]": evaluation.scores["torque_elbow"],
            "evaluate().traces[0]": evaluation.traces[0],
            "load_profile()": profile,
            "load_profile().estimator()": profile.estimator(1200.0),
            "load_robot()": load_robot(),
            "open_source()": source,
            "open_source().read()": block,
            "open_source().status": source.status,
            "read_emg_table()": table,
            "read_emg_table().layout": table.layout,
            "run_reaching()": reaching,
            "score_reaching()": score_reaching(reaching.log),
            "simulated_recordings()": recordings,
        }
    source.close()


@contextmanager
def ros_objects():
    from myoexo_ros import topics
    from myoexo_ros.client import Client, Diagnostic, Reply

    with Client() as client:
        yield {
            "Client": client,
            "Client.status": client.status,
            "Diagnostic": Diagnostic(0, "", {}),
            "Reply": Reply(True, ""),
            "topics.TORQUE": topics.TORQUE,
        }


def _cloud():
    """`read_emg_table` takes anything with a PointCloud2's attributes."""
    header = SimpleNamespace(
        frame_id="myoexo-emg/1 rate=1200.0 envelope=0 unit=V", stamp=SimpleNamespace(sec=1, nanosec=0)
    )
    fields = [
        SimpleNamespace(name=name, offset=8 * index, datatype=8, count=1)
        for index, name in enumerate(("sample", "emg_biceps"))
    ]
    sizes = {"height": 1, "width": 1, "point_step": 16, "row_step": 16}
    return SimpleNamespace(header=header, fields=fields, data=bytes(16), is_bigendian=False, **sizes)
