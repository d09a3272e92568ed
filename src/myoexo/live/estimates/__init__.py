"""A profile at work without a robot: all of its outputs, their angles, and LSL."""
