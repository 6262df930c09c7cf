"""The pages of events, runs, products and uploads."""
