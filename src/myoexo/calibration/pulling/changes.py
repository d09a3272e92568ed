"""The released path of the virtual changes to pulling vectors."""

from myoexo.methods.pulling_vectors.changes import add_noise, remove, rotate, scale

__all__ = ["add_noise", "remove", "rotate", "scale"]
