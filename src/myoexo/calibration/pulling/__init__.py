"""A released import path; the code is in `myoexo.methods.pulling_vectors`."""
