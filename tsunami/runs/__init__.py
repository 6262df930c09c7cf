"""Run files: every reader gives the one typed run of `model`."""
