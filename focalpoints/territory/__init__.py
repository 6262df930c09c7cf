"""The duty officer's view of one territory."""
