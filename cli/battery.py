"""Which tests apply to a table."""

from argparse import Namespace

from ..numerics import Table
from .answers import Question

STATISTICS = {
    "pearson": "Pearson's χ²",
    "g": "Likelihood ratio G²",
    "cressie-read": "Cressie–Read, λ = 2/3",
    "freeman-tukey": "Freeman–Tukey, λ = −1/2",
    "mod-log-likelihood": "Modified G², λ = −1",
    "neyman": "Neyman's χ², λ = −2",
}


def conditional_tests(table: Table, arguments: Namespace) -> list[Question]:
    if table.shape != (2, 2):
        return []
    side = {"alternative": arguments.alternative}
    questions = [Question("fisher", "Fisher", "fisher_exact", side)]
    if arguments.alternative == "two-sided":
        questions.append(
            Question("fisher-central", "Fisher, smaller tail doubled", "fisher_exact", {"rule": "central"})
        )
        questions.append(Question("blaker", "Blaker", "fisher_exact", {"rule": "blaker"}))
    return [*questions, Question("mid-p", "Fisher, mid-p", "fisher_exact", {**side, "mid_p": True})]


def approximate_tests(table: Table, arguments: Namespace) -> list[Question]:
    """The χ² tests have no direction, so a one-sided alternative leaves Yule's z alone."""
    questions = []
    if arguments.alternative == "two-sided":
        questions = [Question(name, title, "power_divergence", {"lambda_": name}) for name, title in STATISTICS.items()]
        if table.shape == (2, 2):
            questions.insert(1, Question("yates", "Yates's corrected χ²", "power_divergence", {"yates": True}))
    if table.shape == (2, 2):
        options = {"alternative": arguments.alternative, "confidence": arguments.confidence}
        questions.append(Question("yule", "Yule's z", "two_proportions", options))
    return questions
