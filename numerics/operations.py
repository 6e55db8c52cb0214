"""The functions that the batch protocol offers."""

OPERATIONS = (
    "association_model",
    "barnard_exact",
    "binomial_power",
    "boschloo_exact",
    "calibrate",
    "chi2_isf",
    "chi2_sf",
    "conditional_power",
    "fisher_exact",
    "goodness_of_fit",
    "kl_divergence",
    "min_divergence",
    "monte_carlo_test",
    "multinomial_power",
    "mutual_information",
    "odds_ratio",
    "power_divergence",
    "project",
    "sample_size",
    "two_proportions",
)
