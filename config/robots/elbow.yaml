# An elbow exoskeleton, for two electrodes. The settings robot.undriven_angle or robot.undriven_topic
# say where the wearer's shoulder is.
version: 1
urdf: ../../urdf/elbow.urdf
command: effort
joints:
  - {name: elbow_flexion, limb: elbow, stiffness: 150, damping: 2}
handle_frame: handle
sensor_frame: handle  # or, for a sensor in the joint:  torque_sensors: drive
forearm_links: [forearm]
