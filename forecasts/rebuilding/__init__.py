"""Past runs on other sets of polygons and points."""
