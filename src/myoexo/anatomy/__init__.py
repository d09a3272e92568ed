"""Limb files from OpenSim models."""
