import csv
import json
import os
import shlex
import signal
import subprocess
import sys
import time

import pytest

MODULE = """
import math, os, pathlib
print("imported")

def right(table):
    (a, b), (c, d) = table
    margins = (a + b) * (c + d) * (a + c) * (b + d)
    return math.erfc(math.sqrt((a + b + c + d) * (a * d - b * c) ** 2 / margins / 2)) if margins else 1.0

def wrong(table):
    return right(table) * (1.5 if table[0][0] > 20 else 1)

def stuck(table):
    pathlib.Path("pid.tmp").write_text(str(os.getpid()))
    os.replace("pid.tmp", "pid")
    while True:
        pass
"""
QUICKLY = ("--as", "power_divergence", "--effort", "0.03")


@pytest.fixture(autouse=True)
def in_a_project(tmp_path, monkeypatch):
    (tmp_path / "mystats.py").write_text(MODULE)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("target", ["mystats:right", "mystats.py:right"])
def test_a_right_function_exits_0(fourfold, target):
    run = fourfold("audit", target, *QUICKLY, "--json")
    assert (run.status, run.json["format"], run.json["passed"]) == (0, 1, True)
    assert run.json["functions"][0]["worst_digits"] > 12


def test_a_wrong_function_exits_1_with_a_line_that_reproduces_it(fourfold):
    run = fourfold("audit", "mystats:wrong", *QUICKLY, "--json")
    first = run.json["findings"][0]
    assert (run.status, first["kind"], first["changes_decision"]) == (1, "wrong", True)
    assert [[21, 0], [0, 0]] in [finding["table"] for finding in run.json["findings"]]
    printed = subprocess.check_output([sys.executable, *shlex.split(first["reproduce"])[1:]], text=True)
    assert float(printed.split()[-1]) == float(first["got"])
    shown = fourfold("audit", "mystats:wrong", *QUICKLY).out
    assert all(str(first[name]) in shown for name in ("table", "got", "expected", "reproduce"))
    assert fourfold("audit", "mystats:wrong", *QUICKLY, "--json", "--jobs", 2) == run


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["sas"], "is not scipy, statsmodels, r, module:function or an existing file"),
        (["mystats:right"], "--as"),
        (["mystats:absent", *QUICKLY], "cannot load mystats:absent: AttributeError"),
        (["absent:right", *QUICKLY], "No module named 'absent'"),
        (["mystats:right", *QUICKLY, "--option", "yates"], "NAME=VALUE"),
        (["scipy", "--field", "statistic"], "your own function"),
        ([".", *QUICKLY], "cannot read"),
    ],
)
def test_bad_arguments_are_refused(fourfold, arguments, message):
    assert message in fourfold("audit", *arguments).refusal


def test_ctrl_c_leaves_no_process(tmp_path):
    psutil = pytest.importorskip("psutil")
    command = [sys.executable, "-m", "fourfold.cli", "audit", "mystats:stuck", *QUICKLY, "--timeout=60", "--jobs=2"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, start_new_session=True) as process:
        while process.poll() is None and not (tmp_path / "pid").exists():
            time.sleep(0.05)
        descendants = psutil.Process(process.pid).children(recursive=True)
        os.killpg(process.pid, signal.SIGINT)
        assert (process.wait(30), process.stderr.read()) == (130, b"")

    def is_running(descendant):
        try:
            return descendant.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    deadline = time.monotonic() + 20
    while any(map(is_running, descendants)) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert int((tmp_path / "pid").read_text()) > 0
    assert not any(map(is_running, descendants))


def test_vectors_are_seeded_and_a_longer_run_extends_a_shorter(fourfold):
    def lines(*more):
        return fourfold("vectors", "two_proportions", "--option", "alternative=less", *more).out.splitlines()

    assert lines("--count", 40)[:20] == lines("--count", 20) != lines("--count", 20, "--seed", 1)
    assert json.loads(lines("--count", 1)[0])["alternative"] == "less"


def test_vectors_as_csv_are_read_back(fourfold, tmp_path):
    options = ("--option", "lambda=-1/2", "--shape", "any", "--count", 30)
    assert fourfold("vectors", "power_divergence", *options, "--output", "v.csv") == (0, "", "")
    rows = list(csv.DictReader((tmp_path / "v.csv").read_text().splitlines()))
    assert (len(rows), {row["lambda_"] for row in rows}) == (30, {"-1/2"})
    assert any(row["a"] == "" for row in rows)
    run = fourfold("audit", "v.csv", "--json")
    assert (run.status, [function["tables"] for function in run.json["functions"]]) == (0, [30, 30])
