"""The regressions of Ziai and Menon, J. NeuroEng. Rehabil. 8:56 (2011)."""
