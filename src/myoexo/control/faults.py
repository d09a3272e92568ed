"""A public import path for what `myoexo.safety.faults` defines."""

from myoexo.safety.faults import Fault, FaultKind

__all__ = ["Fault", "FaultKind"]
