"""The `calibration` node: the guided protocol, fits and profile swaps as services."""
