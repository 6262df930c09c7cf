"""The steps of `tools/cut_geography.py`."""
