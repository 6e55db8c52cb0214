"""Wilks (1935), The likelihood test of independence in contingency tables."""

SOURCE = "Wilks (1935)"
