"""Notices, receipts and the operators' board."""
