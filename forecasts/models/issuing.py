"""The prose of our own messages, and gauge readings entered here."""
