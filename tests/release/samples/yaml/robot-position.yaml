# Position commands, with signs, zeros and a sensor frame of its own.
version: 1
urdf: two_joint.urdf
command: position
joints:
  - {name: axis_b, limb: elbow, offset: -1.5708}
  - {name: axis_a, limb: shoulder, sign: -1, offset: 1.5708}
handle_frame: grip
sensor_frame: load_cell
sensor_sign: -1
