"""Tsunami text messages: reading, ordering and writing them."""
