"""Fault injection in the closed loop."""
