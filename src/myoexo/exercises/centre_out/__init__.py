"""The task of de Rugy, Loeb and Carroll (2012): steer a cursor to targets by the reconstructed force."""
