"""The profile, and its fitted model at work: EMG and angles in, torque out."""
