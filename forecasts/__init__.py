"""Events, messages and runs: ingestion, publication, products and their pages."""
