"""Kuang, STAT 501 class notes."""

SOURCE = "Kuang, STAT 501 notes"
