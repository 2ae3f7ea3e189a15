"""Solid sets: their partitions, and a tree that holds them all."""
