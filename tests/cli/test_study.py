import pytest

from fourfold.numerics import multinomial_power


def test_the_thesiss_nulls_and_alternatives_are_the_default(fourfold):
    run = fourfold("study", "--n", "16,20", "--alpha", "0.05", "--digits", "3")
    assert run.status == 0
    lines = [" ".join(line.split()) for line in run.out.splitlines()]
    assert "20 0.0507 CY 0.0512 CY 0.0575 CY 0.0586 CY 0.0591 CY 0.0849 Pearson" in lines[:7]
    assert sum(line.startswith("Size at") for line in lines) == sum(line.startswith("Power at") for line in lines) == 4
    assert "Smallest N that Yarnold accepts" in run.out and "never rejected" in run.out and "zero cell" in run.out


def test_a_table_gives_its_own_n_and_margins(fourfold):
    found = fourfold("study", "--table", "8,3;6,13", "--estimate", "mle", "--json").json
    [null] = found["nulls"].values()
    assert null[0] == ["77/450", "44/225"] and found["powers"] == []
    assert found["sizes"][0]["size"] == str(multinomial_power(30, null).power)
    assert [row["n"] for row in found["nearest"]] == [30, 30]


def test_the_table_is_shown_as_it_was_read(fourfold, tmp_path):
    path = tmp_path / "trial.csv"
    path.write_text("arm,yes,no\ndrug,8,3\nplacebo,6,13\nTotal,14,16\n")
    found = fourfold("study", "--table", path, "--json").json
    assert (found["table"], found["row_labels"]) == ([[8, 3], [6, 13]], ["drug", "placebo"])
    above, _, _ = fourfold("study", "--table", path).out.partition("Exact size")
    assert "placebo" in above and found["reading_notes"][0] in above


@pytest.mark.parametrize(
    ("n", "margins", "alpha", "advice"),
    [
        (20, "0.5,0.5", "0.05", "Pearson, with the size nearest to α in Cochran's band."),
        (6, "0.1,0.1", "0.01", "none is within either band"),
        (20, "0.5,0.5", "0.2", "with the size nearest to α."),
    ],
)
def test_it_says_which_statistic_is_favoured(fourfold, n, margins, alpha, advice):
    assert advice in " ".join(fourfold("study", "--n", n, "--margins", margins, "--alpha", alpha).out.split())


def test_an_alternative_of_ones_own(fourfold):
    found = fourfold("study", "--n", 20, "--probabilities", "0.4,0.1;0.2,0.3", "--estimate", "mle", "--json").json
    assert found["sizes"] == [] and found["powers"][5]["asymptotic_power"].startswith("0.55537130333169079216")


def test_jobs_give_the_same_output(fourfold):
    arguments = "study", "--n", "8:14", "--margins", "0.3,0.5", "--probabilities", "0.4,0.1;0.2,0.3", "--json"
    alone = fourfold(*arguments)
    assert alone.json["strongest"] and fourfold(*arguments, "--jobs", 2) == alone


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--margins", "0.3"], "two probabilities"),
        (["--margins", "0.3,1"], "--margins"),
        (["--table", "3,0;4,0"], "empty row or column"),
        (["--table", "3,1,2;4,5,6"], "2×2"),
        (["--probabilities", "0.5,0.5;0.5,0.5"], "sum to exactly 1"),
        (["--n", "5000"], "limited to 2,000"),
        (["--alpha", "5"], "--alpha"),
    ],
)
def test_refusals(fourfold, arguments, words):
    assert words in fourfold("study", *arguments).refusal
