"""Covering problems on explicit rows and columns. Nothing here knows a network."""
