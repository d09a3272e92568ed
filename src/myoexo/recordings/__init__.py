"""The Recording type and the files that it is read from."""
