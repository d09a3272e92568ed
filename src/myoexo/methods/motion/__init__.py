"""The motion method: torque over the whole workspace, and in movement."""
