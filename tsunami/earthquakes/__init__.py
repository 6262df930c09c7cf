"""Earthquakes as sources of waves: their files, mechanisms and faults."""
