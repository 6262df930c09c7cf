"""Received text messages: storing them, and their pages."""
