"""Raw surface EMG to muscle excitation, and the quality of the signal."""
