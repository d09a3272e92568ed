"""The protocol, the fitting methods, their scores and the profile file."""
