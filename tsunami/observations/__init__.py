"""Sea level gauges: their readings from a table, beside the forecast, and invented for exercises."""
