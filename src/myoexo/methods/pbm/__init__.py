"""`pbm`: the physiologically based model of Ziai and Menon, J. NeuroEng. Rehabil. 8:56 (2011)."""
