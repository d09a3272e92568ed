"""The pulling vectors of de Rugy, Loeb and Carroll, J. Neurophysiol. 108:3333 (2012)."""
