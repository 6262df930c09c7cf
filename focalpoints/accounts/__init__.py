"""Signing in, people, agencies, tokens and the audit log."""
