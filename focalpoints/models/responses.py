"""Each territory's response checklist."""
