# Every key of a limb. The numbers are made up.
version: 1
name: sample
method: refined
shape: -0.7
envelope: {high_pass: 25, notch: 60, low_pass: 4, delay: 0.06}
offset: true
stiffness: true
all_muscles_required: true
optional_muscles: [brachioradialis]
aliases:
  flexor: [biceps]
joints:
  shoulder: {range: [-0.3, 2.0], default: 0.1, output: false}
  elbow: {range: [0.0, 2.2]}
segments:
  - {name: upper_arm, joint: shoulder, mass_fraction: 0.03}
  - {name: forearm, joint: elbow, mass_fraction: 0.02}
muscles:
  triceps:
    max_force: 800
    optimal_length: 0.13
    tendon_length: 0.145
    pennation: 0.2
    width: 0.4
    passive_limit: 0.1
    passive_scale: 0.3
    length:
      shoulder: [0.277, 0.013, 0.012, -0.003]
      elbow: [0.0, 0.025, -0.002, 0.0]
    moment_arm:
      shoulder: [-0.015, -0.018, 0.013, -0.003]
      elbow: [-0.021, -0.01, 0.013, -0.004]
  flexor:
    max_force: 620
    optimal_length: 0.116
    tendon_length: 0.272
    pennation: 0.0
    length:
      elbow: [0.43, -0.01, -0.016, 0.002]
    moment_arm:
      elbow: [0.013, 0.015, 0.012, -0.005]
  brachioradialis:
    max_force: 261.0
    optimal_length: 0.173
    tendon_length: 0.133
    pennation: 0.0
    length:
      elbow: [0.33, -0.01, -0.025, 0.002]
    moment_arm:
      elbow: [0.01, 0.05, -0.006, 0.0]
