"""One `Device` for each kind of EMG source."""
