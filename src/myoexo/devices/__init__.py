"""Live EMG sources behind one interface."""
