"""One interface: EMG and angles in, torque out."""
