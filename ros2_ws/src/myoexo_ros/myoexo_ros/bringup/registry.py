"""The nodes that exist. It imports nothing, so that a process can read it before anything slow."""

NODES = {
    "exo_sim": "myoexo_ros.nodes.exo_sim:ExoSimNode",
    "position_controller": "myoexo_ros.nodes.position_controller.node:PositionControllerNode",
    "emg_input": "myoexo_ros.nodes.emg_input:EmgInputNode",
    "torque_estimator": "myoexo_ros.nodes.torque_estimator:TorqueEstimatorNode",
    "admittance_controller": "myoexo_ros.nodes.admittance_controller:AdmittanceControllerNode",
    "calibration": "myoexo_ros.nodes.calibration.node:CalibrationNode",
    "tablet": "myoexo_ros.tablet.node:TabletNode",
    "recorder": "myoexo_ros.nodes.recorder.node:RecorderNode",
    "viewer": "myoexo_ros.nodes.viewer:ViewerNode",
    "wrist_sim": "myoexo_ros.nodes.wrist_sim:WristSimNode",
}
# What runs under these names in a graph without a robot.
WITHOUT_ROBOT = {
    "torque_estimator": "myoexo_ros.nodes.output_estimator.node:OutputEstimatorNode",
    "tablet": "myoexo_ros.tablet.feedback.node:FeedbackTabletNode",
}
CONTROL_NODES = ("exo_sim", "position_controller", "emg_input", "torque_estimator", "admittance_controller")
# Losing one of these while the arm moves is a fault, though no control signal goes stale.
SUPERVISORS = ("calibration", "tablet")
# The process id of the runner, which a node does not outlive.
PARENT_VARIABLE = "MYOEXO_PARENT"
