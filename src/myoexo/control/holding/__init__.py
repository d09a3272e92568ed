"""What the robot does while it holds a pose."""
