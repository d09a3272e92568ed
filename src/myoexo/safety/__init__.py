"""The safety gate. Nothing here reads a clock or does I/O.

docs/reference/safety.md gives the hazards and the reasons.

gate.py         the one state machine, and the last check of a command
faults.py       what can go wrong, and the two answers: hold or brake
limits.py       the settings
region_guard.py assistance keeps near the poses that the profile was calibrated in
inputs/         each message is judged as it arrives
monitors/       each tick is judged by a monitor a hazard, all behind `interface.Monitor`
supervision.py  every monitor, and when each is asked
watchdog.py     how the hardware is told to brake

`myoexo.control.position_controller` connects them to the control law.
"""
