"""Gauge readings, and how they compare with the forecast."""
