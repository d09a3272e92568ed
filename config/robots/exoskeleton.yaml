# The default robot. docs/reference/robot.md explains each key.
version: 1
urdf: ../../urdf/exoskeleton.urdf
command: effort
joints:  # the driven joints, in the order of the ros2_control controller's `joints`
  - {name: shoulder_abduction, stiffness: 350, damping: 8}
  - {name: shoulder_flexion, limb: shoulder, stiffness: 500, damping: 12}
  - {name: shoulder_rotation, stiffness: 100, damping: 1.5}
  - {name: elbow_flexion, limb: elbow, stiffness: 250, damping: 4}
handle_frame: handle
sensor_frame: handle
upper_arm_links: [upper_arm, elbow_carrier]
forearm_links: [forearm, wrist]
