# A robot that shares no name, sign, zero or sensor frame with the default: a pattern for your own.
version: 1
urdf: ../../urdf/two_joint.urdf
command: effort
joints:  # robot angle = sign × limb angle + offset
  - {name: axis_b, limb: elbow, sign: 1, offset: -1.5707963268, stiffness: 200, damping: 3}
  - {name: axis_a, limb: shoulder, sign: -1, offset: 1.5707963268, stiffness: 400, damping: 10}
handle_frame: grip
sensor_frame: load_cell
sensor_sign: -1  # it reports the robot's force on the hand
