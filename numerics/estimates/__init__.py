"""Estimates: the odds ratio, projections, association models and minimum divergence."""
