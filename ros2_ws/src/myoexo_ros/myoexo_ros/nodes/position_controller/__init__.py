"""`position_controller`: the last process before the motors. It holds the safety gate and the state."""
