"""From predicted torque to motor commands, through the safety gate. Nothing here reads a clock."""
