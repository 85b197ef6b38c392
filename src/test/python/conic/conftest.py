"""One JVM solves a list of cases."""

import json
import os
import subprocess
from pathlib import Path

import pytest

TARGET = Path(__file__).resolve().parents[4] / "target"


@pytest.fixture(scope="session")
def solve_in_java(tmp_path_factory):
    def solve(cases):
        folder = tmp_path_factory.mktemp("conic")
        asked, answered = folder / "cases.json", folder / "answers.json"
        asked.write_text(json.dumps(cases))
        libraries = (TARGET / "spark.classpath").read_text().strip()
        parts = [f"{TARGET}/test-classes", f"{TARGET}/spark-smop.jar", libraries]
        command = [
            "java",
            "-cp",
            os.pathsep.join(parts),
            "sparksmop.conic.ConicCases",
            asked,
            answered,
        ]
        subprocess.run(command, check=True, timeout=300)
        return json.loads(answered.read_text())

    return solve
