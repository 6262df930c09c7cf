"""The administrator's pages for sets."""
