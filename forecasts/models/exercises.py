"""Exercises and their master schedules."""
