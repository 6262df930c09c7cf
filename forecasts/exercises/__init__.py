"""Preparing and playing exercises."""
