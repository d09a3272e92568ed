# The shoulder alone. The elbow is straight unless its angle was recorded.
# Muscles: Holzbaur, Murray and Delp, Ann Biomed Eng 33:829 (2005), fitted by scripts/fit_anatomy.py.
# Segment masses: Winter, Biomechanics and Motor Control of Human Movement (1990).
version: 1
name: shoulder
shape: -1.0
joints:
  shoulder: {range: [-0.35, 2.1]}
  elbow: {range: [0.0, 2.27], default: 0.0, output: false}
segments:
  - {name: upper_arm, joint: shoulder, mass_fraction: 0.028}
  - {name: forearm, joint: elbow, mass_fraction: 0.022}
muscles:
  deltoid_anterior:
    max_force: 1142.6
    optimal_length: 0.0976
    tendon_length: 0.093
    pennation: 0.38397
    length:
      shoulder: [0.2041886, -0.0359704, -0.0147675, 0.0080814]
    moment_arm:
      shoulder: [0.0377043, 0.0246037, -0.0208829, -0.0005542]
  deltoid_posterior:
    max_force: 259.88
    optimal_length: 0.1367
    tendon_length: 0.038
    pennation: 0.31416
    length:
      shoulder: [0.1547766, 0.0262875, -0.0001323, -0.002176]
    moment_arm:
      shoulder: [-0.0302418, 0.0205348, -0.018222, 0.0083126]
