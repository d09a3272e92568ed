# Shoulder and elbow in the sagittal plane, with the four muscles of Buongiorno et al. 2018.
# Muscles: Holzbaur, Murray and Delp, Ann Biomed Eng 33:829 (2005), fitted by scripts/fit_anatomy.py.
# Segment masses: Winter, Biomechanics and Motor Control of Human Movement (1990).
version: 1
name: arm
shape: -1.0
joints:
  shoulder: {range: [-0.35, 2.1]}
  elbow: {range: [0.0, 2.27]}
segments:
  - {name: upper_arm, joint: shoulder, mass_fraction: 0.028}
  - {name: forearm, joint: elbow, mass_fraction: 0.022}
muscles:
  biceps:
    max_force: 624.3
    optimal_length: 0.1157
    tendon_length: 0.2723
    pennation: 0.0
    passive_limit: 0.12
    length:
      shoulder: [0.4301828, -0.0040594, -0.0040985, 0.0009213]
      elbow: [0.0, -0.0095851, -0.0155812, 0.0018015]
    moment_arm:
      shoulder: [0.0081445, -0.0031625, 0.002881, -0.0005078]
      elbow: [0.0133479, 0.0146776, 0.0123935, -0.0053682]
  triceps:
    max_force: 798.52
    optimal_length: 0.134
    tendon_length: 0.143
    pennation: 0.20944
    passive_limit: 0.12
    passive_scale: 0.25
    length:
      shoulder: [0.2774195, 0.0126256, 0.0118514, -0.0030284]
      elbow: [0.0, 0.0254314, -0.0023015, 0.0002159]
    moment_arm:
      shoulder: [-0.0151361, -0.0177601, 0.0129782, -0.0029335]
      elbow: [-0.0214453, -0.0096713, 0.0126271, -0.0035595]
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
