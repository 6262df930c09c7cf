"""Requests to the built-in model, and its depth grids."""
