"""Pictures of plans. Import the function from the package."""

from nx_sourceloc.drawing._draw import draw_source_location

__all__ = ["draw_source_location"]
