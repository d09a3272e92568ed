"""`calibration`: the guided protocol, fits and profile swaps as services."""
