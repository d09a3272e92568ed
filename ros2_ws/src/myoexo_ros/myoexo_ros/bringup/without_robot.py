"""The checks before a graph without a robot starts, and its simulated wrist's set-up. No ROS import."""

from myoexo.devices.drivers.replay import ReplayDevice
from myoexo.errors import MyoexoError
from myoexo.estimators.profile import Profile
from myoexo.exercises.centre_out.experiment import check_settings
from myoexo.live.estimates.angles import refuse_forgotten_convention
from myoexo.live.estimates.lsl_angles import LslAngles
from myoexo.live.estimates.lsl_outlet import import_lsl
from myoexo.progress import Progress
from myoexo.safety.limits import profile_problem
from myoexo_ros.bringup.graph import describe
from myoexo_ros.bringup.scratch import saved_for_this_run
from myoexo_ros.config import Config, has_node, simulates_wrist
from myoexo_ros.loaders import open_emg, output_estimation

_NEED_A_ROBOT = ("graph.fused", "sim.gui", "admittance.input", "adaptation.enabled")


def preflight_without_robot(config: Config, progress: Progress) -> Config:
    for name in _NEED_A_ROBOT:
        if config.value(name) != Config().value(name):
            raise MyoexoError(f"{name} needs a robot; leave it out with --robot none")
    describe(config)
    if simulates_wrist(config):
        config = _with_simulated_wrist(config, progress)
    profile = _checked_profile(config) if has_node(config, "torque_estimator") else None
    if has_node(config, "emg_input"):
        source = open_emg(config)
        source.close()
        if profile and (problem := profile_problem(profile.channels, source.channels)):
            raise MyoexoError(problem)
        if profile and isinstance(source.device, ReplayDevice):
            source.device.recording.signals("angle", profile.joints)  # names one that is missing
    return config


def _checked_profile(config: Config) -> Profile:
    profile, _, angles = output_estimation(config)
    check_settings(config.feedback, profile)
    if config.emg.source != "replay":
        refuse_forgotten_convention(profile, config.angles)
    if config.angles.source == "lsl":
        if config.emg.source == "replay":
            raise MyoexoError("a replay brings its own angles; leave angles.source out")
        if not profile.joints:
            raise MyoexoError(f"{config.profile} takes no angle; leave angles.source out")
        if config.graph.use_sim_time:
            raise MyoexoError("angles from LSL keep real time; leave use_sim_time off")
        LslAngles(config.angles, angles).close()
    if config.estimates.lsl_outlet:
        import_lsl()
    return profile


def _with_simulated_wrist(config: Config, progress: Progress) -> Config:
    from myoexo.sim.wrist.aiming import EMG_RATE, AimingSubject

    if config.graph.use_sim_time:
        raise MyoexoError("the simulated wrist keeps real time; leave use_sim_time off")
    values = {"emg.rate": EMG_RATE, "emg.unit": "V", "emg.channels": AimingSubject.channels, "emg.inputs": ()}
    if not config.profile and has_node(config, "torque_estimator"):
        profile = AimingSubject(config.sim.wearer.seed).calibrate()
        values["profile"] = saved_for_this_run(profile, "simulated-wrist.json")
        progress(1.0)
    return config.with_values(values)
