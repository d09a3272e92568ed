"""What a file's channels are: their names, their units, and the columns that they become."""
