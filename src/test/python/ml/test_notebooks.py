"""Runs the notebooks' cells in order, with stand-ins for what Databricks supplies."""

import re

import pytest

import sparksmop

TRUE_TERMS = {"heat": 3, "acid": -2, "pressure*flow": 1.5}


def cells(notebook, comment):
    header, text = notebook.read_text(encoding="utf-8").split("\n", 1)
    assert header == f"{comment} Databricks notebook source"
    return text.split(f"\n{comment} COMMAND ----------\n")


@pytest.fixture
def execute(project, spark):
    def execute(name):
        pages = []
        scope = {"spark": spark, "display": lambda table: table.show(), "displayHTML": pages.append}
        for number, cell in enumerate(cells(project / "notebooks" / name, "#"), 1):
            exec(compile(cell, f"{name}, cell {number}", "exec"), scope)
        return scope, pages

    return execute


def large_terms(model, least):
    return {
        row.name: row.value for row in model.coefficientTable.collect() if abs(row.value) > least
    }


def test_quick_start_finds_the_true_terms(execute):
    scope, pages = execute("quick_start.py")
    assert large_terms(scope["strict"], 0) == pytest.approx(TRUE_TERMS, abs=0.15)
    assert large_terms(scope["model"], 0.4).keys() == TRUE_TERMS.keys()
    assert "pressure*flow" in pages[0]


def test_wide_text_finds_the_phrases_that_matter(execute):
    scope, pages = execute("wide_text.py")
    assert scope["model"].numFeatures > 40_000
    assert large_terms(scope["model"], 0.4).keys() == {f"text:{one}" for one in scope["effects"]}
    assert scope["rmse"] < 0.6
    assert "not good" in pages[0]


def test_scala_quick_start_finds_the_true_terms(project, spark_home, run, tmp_path):
    # One block, because the shell would carry on past a failed line.
    script = [
        "{",
        "def display(table: org.apache.spark.sql.DataFrame): Unit = table.show()",
        'def displayHTML(page: String): Unit = assert(page.contains("pressure*flow"))',
        *cells(project / "notebooks/quick_start_scala.scala", "//"),
        'val found = model.coefficientTable.where("abs(value) > 0.3").collect().map(_(1))',
        'java.nio.file.Files.writeString(java.nio.file.Path.of("found"), found.mkString(","))',
        "}",
    ]
    (tmp_path / "cells.scala").write_text("\n".join(script), encoding="utf-8")
    options = ["--master", "local[2]", "--conf", "spark.ui.enabled=false"]
    shell = [spark_home / "bin/spark-shell", *options, "--jars", sparksmop.jar_path()]
    printed = run(*shell, stdin=":paste cells.scala\n").stdout
    assert (tmp_path / "found").is_file(), printed
    assert set((tmp_path / "found").read_text().split(",")) == set(TRUE_TERMS)


@pytest.mark.usefixtures("spark")
def test_the_example_of_the_manual_runs(project):
    manual = (project / "docs/python.md").read_text("utf-8")
    (example,) = re.findall(r"```python\n(.*?)```", manual, re.S)
    scope = {}
    exec(example, scope)
    assert large_terms(scope["model"], 0.5).keys() == {"features[0]*features[1]"}
