# An elbow exoskeleton, for two electrodes: a pattern for a robot with one joint.
version: 1
urdf: ../../urdf/elbow.urdf
command: effort
joints:
  - {name: elbow_flexion, limb: elbow, stiffness: 150, damping: 2}
undriven_angle: 0  # the shoulder; robot.undriven_angle or robot.undriven_topic can say otherwise
handle_frame: handle
sensor_frame: handle  # or, for a sensor in the joint:  torque_sensors: drive
forearm_links: [forearm]
