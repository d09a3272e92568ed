"""Muscles, their paths, and the weight of the limb that they move."""
