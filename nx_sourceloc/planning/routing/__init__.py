"""Buying whole routes, where one purchase alone gains nothing.

Routes only propose plans. The checker judges each of them, and no bound rests on them.
"""
