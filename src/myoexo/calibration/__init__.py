"""Recordings to a profile: what surrounds a method's fit, its scores, and the guided protocol."""
