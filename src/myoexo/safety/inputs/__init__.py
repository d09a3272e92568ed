"""Each message is judged as it arrives: its age, its finiteness, and whether it is possible at all."""
