"""First-arrival times, which need no wave run."""

from tsunami.travel.arrivals import arrivals_at
from tsunami.travel.times import travel_times

__all__ = ["arrivals_at", "travel_times"]
