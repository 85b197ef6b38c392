"""Runs the README and the guides as they are written, with the commands in the tests' own JVM."""

import json
import os
import re
import shlex
import subprocess
from pathlib import Path

import pandas
import pytest

PATH_FLAGS = {"--input", "--labels", "--model", "--output"}
GEMMA = Path("/usr/share/doc/gemma/example")


@pytest.fixture
def real():
    if "SMOP_SHARED" not in os.environ:
        pytest.skip("needs SMOP_SHARED")
    return Path(os.environ["SMOP_SHARED"]).resolve() / "real"


@pytest.fixture
def follow(project, spark, tmp_path, monkeypatch):
    """Returns what a page's commands print, and the variables of its Python."""
    jvm = spark._jvm

    def sparksmop(words):
        arguments = spark.sparkContext._gateway.new_array(jvm.java.lang.String, len(words))
        for i, word in enumerate(words):
            # The JVM has a working directory of its own.
            arguments[i] = str(tmp_path / word) if words[i - 1] in PATH_FLAGS else word
        console, printed = jvm.java.lang.System.out, jvm.java.io.ByteArrayOutputStream()
        jvm.java.lang.System.setOut(jvm.java.io.PrintStream(printed))
        try:
            jvm.sparksmop.Main.main(arguments)
        finally:
            jvm.java.lang.System.setOut(console)
        return printed.toString()

    def follow(page):
        monkeypatch.chdir(tmp_path)
        printed, scope = "", {}
        for language, code in blocks(project / page):
            if language == "python":
                exec(code, scope)
            for line in code.replace("\\\n", " ").splitlines() if language == "sh" else []:
                if line.startswith("sparksmop "):
                    printed += sparksmop(shlex.split(line, comments=True)[1:])
        return printed, scope

    return follow


def blocks(page):
    return re.findall(r"```(\w+)\n(.*?)```", page.read_text(encoding="utf-8"), re.S)


def without_figures(line):
    return re.sub(r"-?\d[\d.]*(e[-+]\d+)?", "#", line).split()


def test_the_readme_shows_what_its_command_prints(follow, project, tmp_path):
    (tmp_path / "examples").symlink_to(project / "examples")
    printed, scope = follow("README.md")

    shown = dict(blocks(project / "README.md"))["text"].splitlines()
    lines = [without_figures(line) for line in printed.splitlines()]
    for line in shown:
        assert line.strip() == "..." or without_figures(line) in lines, line
    assert "of 455 columns chosen, on 120 rows" in printed
    assert scope["model"].score(scope["X"], scope["y"]) > 0.99


def test_the_table_guide_predicts_alike_in_both_languages(follow, real, tmp_path):
    (tmp_path / "ames.csv.gz").symlink_to(real / "ames.csv.gz")
    _, scope = follow("docs/guide-table.md")

    written = pandas.read_csv("prices/predictions.csv").prediction.to_numpy()
    assert scope["load"]("ames").predict(scope["houses"]) == pytest.approx(written)


def test_the_text_guide_runs_on_a_sample_of_the_reviews(follow, real, tmp_path):
    reviews = pandas.read_csv(real / "reviews.csv.gz").sample(150, random_state=0)
    reviews.to_csv(tmp_path / "reviews.csv.gz", index=False)
    new = pandas.Series(["The worst film. Dull and bad.", "", "Good, not great"], name="text")
    new.to_csv(tmp_path / "new.csv", index=False)
    _, scope = follow("docs/guide-text.md")

    written = pandas.read_csv("ratings/predictions.csv").prediction.to_numpy()
    assert scope["model"].predict(new) == pytest.approx(written)
    assert set() < scope["pipeline"][-1].terms_.keys() <= scope["pipeline"][0].vocabulary_.keys()


def test_the_survival_guide_predicts_alike_in_both_languages(follow, real, tmp_path):
    pandas.read_csv(real / "lymphoma.csv.gz").iloc[:, :200].to_csv(
        tmp_path / "lymphoma.csv.gz", index=False
    )
    _, scope = follow("docs/guide-survival.md")

    written = pandas.read_csv("outlook/predictions.csv")[["survival at 1", "survival at 5"]]
    assert scope["chances"] == pytest.approx(written.to_numpy(), abs=1e-3)


@pytest.mark.skipif(not GEMMA.is_dir(), reason="needs Debian's gemma-doc")
def test_the_genotype_guide_runs_on_the_first_variants(follow, project, real, tmp_path):
    (_, unpacking), *_ = blocks(project / "docs/guide-genotypes.md")
    subprocess.run(["sh", "-ec", unpacking], cwd=tmp_path, check=True)
    mice = len((tmp_path / "mice.fam").read_text().splitlines())
    variants = 100
    bim = tmp_path / "mice.bim"
    bim.write_text("".join(bim.read_text().splitlines(keepends=True)[:variants]))
    os.truncate(tmp_path / "mice.bed", 3 + variants * ((mice + 3) // 4))
    (tmp_path / "mice-traits.csv").symlink_to(real / "mice-traits.csv")
    follow("docs/guide-genotypes.md")

    assert json.loads((tmp_path / "bmi/summary.json").read_text())["status"] == "optimal"
    assert len(pandas.read_csv("scores/predictions.csv")) == mice
