"""The way in: files are stored first, and read by a worker."""
