"""A profile at work on a robot: what the estimator node and the in-process loop both run."""
