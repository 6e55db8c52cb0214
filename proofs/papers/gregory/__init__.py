"""Gregory (2019), STAT 513 lecture 10."""

SOURCE = "Gregory (2019)"
