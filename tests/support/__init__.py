"""Builders of test models, and independent reference formulas."""
