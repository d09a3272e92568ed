"""Whether each EMG lead is on its muscle, judged from a fit or from the push test."""
