"""Bringing a new robot into service: a mapping with gains for it, and what is still unsafe."""
