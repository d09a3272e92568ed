# Some of each section, none at its default. The recorded run's settings.json has every key.
profile: wearer.json
graph: {rate: 250, fused: true, nodes: [emg_input, position_controller], namespace: lab}
emg:
  source: trigno
  channels: [triceps, biceps]
  inputs: [2, 1]
  unit: mV
  brainflow_options: [timeout=5]
reading:
  map: {biceps: [EMG 3, EMG 1]}
  signs: {angle_elbow: -1}
estimator: {anticipation: 0.05, output: force_z, joint: shoulder, lever: -0.25}
admittance: {gain: 1.2, support: 0.6, damping: 8}
controller: {stale_after: 0.08, max_handle_force: 60, stiffness_scale: 0.8}
robot: {description: robot-effort.yaml, upper_arm: 0.29, forearm: 0.41}
sim:
  watchdog: 0.2
  wearer: {seed: 4, electrode_gains: [1, 2, 1, 0.5]}
protocol: {store: store, wearer: simulated-4, shoulder_poses: [0.1, 0.5], elbow_poses: [1.4, 0.9]}
tablet: {port: 8080, names: [localhost]}
recorder: {directory: runs/first, reserve: 500}
