"""A simulated subject for isometric wrist experiments."""
