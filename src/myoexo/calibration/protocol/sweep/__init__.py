"""The moving protocol: its range, its path, its cue, and one part at work."""
