"""A PyBullet exoskeleton and a simulated wearer."""
