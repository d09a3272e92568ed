"""Reading what users edit, finding what ships, and writing safely."""

from myoexo.files.atomic_write import atomic_path, write_text
from myoexo.files.package_data import shipped

__all__ = ["atomic_path", "shipped", "write_text"]
