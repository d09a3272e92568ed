"""Write `snapshot/` from the release. It needs ROS 2, and starts two simulated graphs.

With a clean checkout of the release in $OLD, from this checkout's `tests` folder:

    export PYTHONPATH=$OLD/src:$OLD/ros2_ws/src/myoexo_ros ROS_DOMAIN_ID=77
    python -m release.writers.write_snapshot [python] [commands] [graph]

Run `write_profiles` first: the live objects use one of its profiles.
"""

import pkgutil
import sys
import tempfile

from release.surface.commands import describe_command, parser_for, subcommands
from release.surface.graph import describe_graph
from release.surface.launching import executables, launch_arguments
from release.surface.live_objects import PROFILE, library_objects, ros_objects
from release.surface.objects import describe_name, describe_object
from release.surface.settings import describe_settings
from release.surface.snapshot import FOLDER
from release.surface.topics import describe_topics
from release.writers.storing import release_checkout, write_json

from myoexo.calibration.calibrate import METHODS
from myoexo_ros.client import Client
from myoexo_ros.config import Config
from myoexo_ros.declarations import declarations
from myoexo_ros.graph import describe
from myoexo_ros.preparation import OPTIONS, prepared
from myoexo_ros.runner import Runner

# What the pages under docs/ list under "Public interface". `add_reaching` cannot be called without a Report.
PUBLIC = {
    "myoexo": "MyoexoError load_profile",
    "myoexo.calibration.calibrate": "CalibrationOptions calibrate",
    "myoexo.calibration.metrics": "adjusted_r2 multivariate_r2 nrmse",
    "myoexo.calibration.protocol.cue": "Cue",
    "myoexo.calibration.protocol.status": "CalibrationStatus",
    "myoexo.calibration.pulling.changes": "add_noise remove rotate scale",
    "myoexo.calibration.quick": "recalibrate",
    "myoexo.calibration.scores": "evaluate",
    "myoexo.control.admittance": "Admittance AdmittanceSettings",
    "myoexo.control.faults": "Fault",
    "myoexo.control.gate": "State",
    "myoexo.control.limits": "ControllerSettings",
    "myoexo.control.position_controller": "PositionController",
    "myoexo.control.robot_model": "load_robot",
    "myoexo.control.stability": "delay_margin",
    "myoexo.devices.opening": "open_source",
    "myoexo.devices.settings": "SourceSettings",
    "myoexo.emg.quality": "SignalMonitor Verdict assess",
    "myoexo.recordings.emg_table": "read_emg_table",
    "myoexo.recordings.handle": "with_joint_torques",
    "myoexo.recordings.reading": "ReadOptions read_recordings",
    "myoexo.recordings.recording": "Recording",
    "myoexo.recordings.writing": "write_recording write_table",
    "myoexo.reports.page": "Report",
    "myoexo.reports.reaching": "add_reaching reaching_summary",
    "myoexo.sim.cues": "Limp MaximalEffort PushHandle Reach Rest from_protocol",
    "myoexo.sim.exoskeleton": "Exoskeleton",
    "myoexo.sim.exoskeleton_picture": "render_robot",
    "myoexo.sim.loop": "ClosedLoop LoopSettings",
    "myoexo.sim.reaching": "run_reaching",
    "myoexo.sim.reaching_log": "ReachingLog score_reaching",
    "myoexo.sim.recordings": "simulated_profile simulated_recordings",
    "myoexo.sim.wearer": "Wearer WearerSettings",
    "myoexo.sim.worn": "WornExoskeleton",
    "myoexo_ros.client": "Client Diagnostic Reply",
    "myoexo_ros.config": "Config",
    "myoexo_ros.topics": "Topic commands events latched stream",
}
# The other classes of settings are sections of these.
SETTINGS = (
    "myoexo_ros.config:Config",
    "myoexo.calibration.calibrate:CalibrationOptions",
    "myoexo.calibration.protocol.cue:Cue",
    "myoexo.calibration.protocol.status:CalibrationStatus",
    "myoexo.sim.loop:LoopSettings",
)
DISCOVERY = 10.0  # s


def python_parts():
    paths = [f"{module}:{name}" for module, names in PUBLIC.items() for name in names.split()]
    yield "names", {path: describe_name(pkgutil.resolve_name(path)) for path in paths}
    for part, objects in (("objects", library_objects), ("objects-ros", ros_objects)):
        with objects() as instances:
            yield part, {name: describe_object(instance) for name, instance in instances.items()}
    yield "settings", {path: describe_settings(pkgutil.resolve_name(path)()) for path in SETTINGS}
    yield "live-settings", {each.name: "live" for each in declarations(Config()) if each.live}
    yield "topics", describe_topics()


def command_parts():
    checkout = release_checkout()
    yield "commands", {name: describe_command(name) for name in ["", *subcommands(parser_for([]))]}
    shipped = {
        kind: sorted(path.stem for path in checkout.glob(f"config/{kind}/*.yaml"))
        for kind in ("limbs", "robots")
    }
    yield "choices", {"methods": list(METHODS), **shipped}
    files = launch_arguments(checkout)
    yield "launch", {"files": files, "sets": OPTIONS, "executables": list(executables(checkout))}


def graph_parts():
    for part, fused in (("graph", False), ("graph-fused", True)):
        with tempfile.TemporaryDirectory() as folder:
            values = {
                "graph.simulated": True,
                "graph.fused": fused,
                "graph.rate": 100,
                "profile": str(PROFILE),
            }
            folders = {"recorder.directory": f"{folder}/run", "protocol.store": f"{folder}/store"}
            config = prepared(Config().with_values(values | folders | {"graph.realtime": False}))
            with Client(config, timeout=90) as client, Runner(describe(config)) as runner:
                client.wait_for(lambda: set(runner.processes) <= set(client.node.get_node_names()))
                client.spin(DISCOVERY)
                yield part, describe_graph(client)


if __name__ == "__main__":
    release_checkout()
    writers = {"python": python_parts, "commands": command_parts, "graph": graph_parts}
    for chosen in sys.argv[1:] or writers:
        for name, content in writers[chosen]():
            write_json(FOLDER / f"{name}.json", content)
