"""Exact power and sample size."""
