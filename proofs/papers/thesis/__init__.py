"""An unattributed thesis on power-divergence statistics in the 2×2 table."""

SOURCE = "Thesis on power-divergence statistics"
