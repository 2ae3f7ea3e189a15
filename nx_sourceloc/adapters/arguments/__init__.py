"""The arguments of a call, read into a ``Problem``."""
