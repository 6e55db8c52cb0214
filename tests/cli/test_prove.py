import re
import shlex
from pathlib import Path

import pytest

LAW = ["D(P||Q) = I(P) + D(indep(P)||Q)", "--given", "independent(Q)", "--shape", "3x4"]


@pytest.mark.parametrize(
    ("arguments", "status", "verdict"),
    [
        (LAW, 0, "proved"),
        (["-H(P)<=0"], 0, "proved"),
        (LAW[:1], 1, "refuted"),
        (["I(P) = 0", "--given", "P[1,1] = 2"], 3, "undecided"),
    ],
)
def test_the_status_follows_the_verdict(fourfold, arguments, status, verdict):
    run = fourfold("prove", *arguments, "--json")
    assert (run.status, run.json["verdict"]) == (status, verdict)


def test_a_syntax_error_is_pointed_at(fourfold):
    run = fourfold("prove", "H(P) = * 2")
    assert (run.status, run.out, run.err.splitlines()[1:]) == (2, "", ["  H(P) = * 2", "         ^"])


def test_a_saved_proof_is_checked_and_a_changed_one_is_not(fourfold, tmp_path):
    path = tmp_path / "proof.json"
    assert "Derivation" in fourfold("prove", *LAW, "--certificate", path).out
    run = fourfold("check", path)
    assert run.status == 0 and "D(P‖Q) = I(P) + D(P̂‖Q)" in run.out
    path.write_text(path.read_text().replace("I(P) + D", "I(P) - D"))
    run = fourfold("check", path, "--json")
    assert (run.status, run.json["verdict"]) == (1, "undecided")


def test_no_proof_leaves_the_file_alone(fourfold, tmp_path):
    path = tmp_path / "proof.json"
    path.write_text("mine")
    assert "no certificate" in fourfold("prove", "H(P) = 1", "--certificate", path).out
    assert path.read_text() == "mine"
    assert "proof.json: the certificate is not JSON" in fourfold("check", path).refusal
    assert "cannot read" in fourfold("check", tmp_path / "absent.json").refusal


def test_the_manual_s_commands_have_the_verdicts_beside_them(fourfold, tmp_path, monkeypatch):
    manual = (Path(__file__).parents[2] / "docs" / "prove.md").read_text(encoding="utf-8")
    commands = re.findall(r"^fourfold (.*?) +# (\w+)$", manual, re.MULTILINE)
    monkeypatch.chdir(tmp_path)
    assert commands
    for command, verdict in commands:
        assert fourfold(*shlex.split(command), "--json").json["verdict"] == verdict
