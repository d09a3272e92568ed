"""From predicted torque to safe motor commands. Nothing here reads a clock."""
