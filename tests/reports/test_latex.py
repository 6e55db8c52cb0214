import subprocess

import pytest

from fourfold.proofs import claims
from fourfold.reports import Document, derivations, to_latex
from fourfold.reports.document import Grid, Heading, Paragraph
from fourfold.reports.latex_text import escape

HOSTILE = r'[1] 50% & $x_1$ \input{f} <b> #~^"` Décès ≥65 χ² n₁ 表'


def compile_latex(text, folder):
    (folder / "page.tex").write_text(text, encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "page.tex"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", timeout=120)
    assert run.returncode == 0, run.stdout[-2000:]


@pytest.mark.parametrize(
    ("text", "latex"),
    [("50%", r"50\%"), (r"\input{f}", r"\textbackslash{}input\{f\}"), ("a\n\nb", "a  b"), ("--x", "-{}-x")],
)
def test_text_stays_text(text, latex):
    assert escape(text) == latex


def test_any_text_compiles(need, tmp_path):
    need("pdflatex")
    every = " ".join(map(chr, [*range(0x400), *range(0x1D00, 0x1DC0), *range(0x2000, 0x2300)]))
    grid = Grid(HOSTILE, (HOSTILE, "*"), ((HOSTILE, HOSTILE), ("*", "")), "lp")
    compile_latex(to_latex(Document(HOSTILE, (Heading(HOSTILE), Paragraph((every,)), grid))), tmp_path)


def test_the_derivation_is_made_of_the_checked_steps_and_compiles(need, tmp_path):
    outcomes = [claim.check(examples=2) for claim in claims(["cheng/eq-2.18", "cheng/table-1"])]
    text = to_latex(derivations(outcomes))
    steps = [step for outcome in outcomes for part in (outcome, *outcome.parts) for step in part.steps]
    assert steps
    assert all(step.formula.latex in text for step in steps)
    need("pdflatex")
    compile_latex(text, tmp_path)
