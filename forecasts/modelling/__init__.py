"""The built-in model in the dashboard."""
