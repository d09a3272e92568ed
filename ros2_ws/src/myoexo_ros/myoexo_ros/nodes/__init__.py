"""The nodes of the control loop: thin wrappers around the library."""
