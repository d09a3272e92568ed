"""Repeatable experiments, run by `myoexo study`."""
