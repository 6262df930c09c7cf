"""Accounts and roles, notices, receipts and national status."""
