"""Deliveries, receipts and national decisions."""
