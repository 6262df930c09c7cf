"""The science and the file formats, in plain Python with no Django."""
