"""`torque_estimator` in a graph without a robot: every output of any profile, and the feedback task."""
