"""The gate's state machine, its limits, and the monitors that find faults. Nothing here reads a clock."""
