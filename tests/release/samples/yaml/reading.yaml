# For inputs/lab.csv.gz, which is simulated.
map:
  triceps: EMG 2
  biceps: [EMG 3, EMG 1]
  angle_elbow: Gonio
  torque_elbow: Moment
rate: 500
units: {emg: uV, angle_elbow: deg, torque_elbow: Nmm}
signs: {angle_elbow: -1}
offsets: {angle_elbow: 3.1416}
side: right
envelope: false
