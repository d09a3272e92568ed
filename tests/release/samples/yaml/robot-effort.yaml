# Held joints, telescoping links and a lowered torque limit.
version: 1
urdf: exoskeleton.urdf
command: effort
joints:
  - {name: elbow_flexion, limb: elbow, stiffness: 220, damping: 3.5, max_torque: 12}
  - {name: shoulder_flexion, limb: shoulder, stiffness: 450, damping: 11}
  - {name: shoulder_abduction, offset: 0.05, stiffness: 300, damping: 7}
  - {name: shoulder_rotation, stiffness: 90, damping: 1.5}
handle_frame: handle
sensor_frame: handle
home: [0.3, 1.1]
upper_arm_links: [upper_arm, elbow_carrier]
forearm_links: [forearm, wrist]
