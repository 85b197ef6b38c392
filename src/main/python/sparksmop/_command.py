"""The `sparksmop` command: submit.sh, with the installed jar and Spark."""

import os
import shutil
import sys
from pathlib import Path

from sparksmop._jar import checkout, jar_path
from sparksmop._runtime import spark_home


def main() -> None:
    try:
        jar = jar_path()
    except FileNotFoundError as error:
        sys.exit(f"error: {error}")
    bash = shutil.which("bash")
    if bash is None or os.name == "nt":
        sys.exit(
            "error: the sparksmop command needs bash, or WSL on Windows. "
            f'Without it, run: spark-submit "{jar}" COMMAND OPTIONS'
        )
    environment = os.environ | {"SMOP_JAR": jar, "SMOP_COMMAND": "sparksmop"}
    if home := spark_home():
        environment["SPARK_HOME"] = str(home)
    script = (checkout() or Path(__file__).parent) / "submit.sh"
    os.execve(bash, [bash, str(script), *sys.argv[1:]], environment)
