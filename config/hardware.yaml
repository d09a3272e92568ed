# An example for `myoexo run --config FILE` and hardware.launch.py. docs/reference/settings.md lists every setting.
emg:
  source: trigno
  trigno_host: 127.0.0.1  # the computer that runs Trigno Control Utility
  channels: [biceps, triceps, deltoid_anterior, deltoid_posterior]
  inputs: [sensor 1, sensor 2, sensor 3, sensor 4]  # `myoexo doctor` lists them; a bare number is a column
robot:
  description: exoskeleton  # or your own robot's YAML file
  upper_arm: 0.31
  forearm: 0.45
  own_watchdog: false  # the robot brakes by the count on watchdog_controller/commands: docs/reference/robot.md
admittance:  # gentle values for a first session
  input: emg  # or both; or force, which needs neither a profile nor the emg section
  damping: 8
  max_speed: 0.4
tablet:
  port: 8080
