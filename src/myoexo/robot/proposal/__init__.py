"""Guessing a mapping from a published URDF."""
