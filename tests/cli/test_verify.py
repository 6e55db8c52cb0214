from xml.etree import ElementTree

import pytest

from fourfold.cli.commands import verify
from fourfold.proofs import Claim, Outcome, Verdict


class Fixed:
    """A part that reaches a given verdict, and says how it was asked."""

    def __init__(self, verdict):
        self.verdict = Verdict(verdict)

    def check(self, *, seed, examples):
        summary = f"Seed {seed}, {examples} examples; D(P||Q) <b>."
        return Outcome("", "", "", self.verdict, summary, textbook=("the central limit theorem",))


@pytest.fixture
def ledger(monkeypatch):
    def install(*pairs):
        claims = [
            Claim(f"paper/{n}", "D(P||Q) < 1", "A paper", Verdict(recorded), lambda found=found: Fixed(found))
            for n, (recorded, found) in enumerate(pairs)
        ]
        monkeypatch.setattr(verify, "claims", lambda ids: claims)

    return install


def test_a_refuted_claim_is_a_finding_and_not_a_failure(fourfold, ledger):
    ledger(("proved", "proved"), ("refuted", "refuted"))
    run = fourfold("verify", "--seed", 7, "--examples", 3)
    assert run.status == 0
    assert "Refuted as written\n  - paper/1: Seed 7, 3 examples" in run.out
    assert "2 claims: 1 proved, 1 refuted." in run.out
    assert "assuming: the central limit theorem" in run.out


@pytest.mark.parametrize("flags", [[], ["--json"], ["--markdown"]])
def test_a_verdict_other_than_the_recorded_one_fails(fourfold, ledger, flags):
    ledger(("proved", "undecided"))
    assert fourfold("verify", *flags).status == 1


def test_junit_fails_a_surprise_and_never_passes_the_undecided(fourfold, ledger, tmp_path):
    ledger(("refuted", "refuted"), ("proved", "refuted"), ("undecided", "undecided"))
    fourfold("verify", "--junit", tmp_path / "claims.xml")
    suite = ElementTree.parse(tmp_path / "claims.xml").find("testsuite")
    assert [case[0].tag for case in suite] == ["system-out", "failure", "skipped"]
    assert [suite.get(name) for name in ("tests", "failures", "skipped")] == ["3", "1", "1"]


def test_markdown_keeps_text_as_text(fourfold, ledger):
    ledger(("differs", "differs"))
    page = fourfold("verify", "--markdown").out
    assert "| differs | 1 |" in page
    assert r"| `paper/0` | D(P\|\|Q) \< 1 | differs (Assuming: the central limit theorem.) |" in page


def test_json_of_real_claims(fourfold):
    run = fourfold("verify", "cheng/eq-2.18", "cheng/table-1", "--json", "--examples", 2)
    found = [(claim["id"], claim["verdict"]) for claim in run.json["claims"]]
    assert (run.status, found) == (0, [("cheng/eq-2.18", "proved"), ("cheng/table-1", "differs")])
    assert run.json["counts"]["proved"] == 1


def test_explain_shows_each_checked_step(fourfold):
    outcome = fourfold("explain", "cheng/eq-2.18", "--json", "--examples", 2).json
    steps = [step for part in [outcome, *outcome["parts"]] for step in part["steps"]]
    text = "".join(fourfold("explain", "cheng/eq-2.18", "--examples", 2).out.split())
    assert steps
    assert all("".join(step["formula"]["text"].split()) in text for step in steps)


def test_an_unclear_id_is_refused(fourfold):
    assert "cheng/table-1" in fourfold("explain", "cheng/table-").refusal
    assert "nobody/" in fourfold("verify", "nobody/").refusal


def test_workers_give_the_same_verdicts(fourfold):
    alone, shared = (fourfold("verify", "cheng/eq-2.18", "cheng/lemma-3", "--jobs", jobs) for jobs in (1, 2))
    assert (shared.status, shared.out) == (0, alone.out)
