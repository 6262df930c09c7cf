"""Territories, polygons and points, and the geodata that ships with them."""
