"""Preparing the ready tables of a model from records of the past (7.10, 7.12, 7.14.9)."""
