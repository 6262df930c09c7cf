"""This office's own messages, with their CAP and feed."""
