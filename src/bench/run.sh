#!/usr/bin/env bash
# Builds the project, installs the peers and runs the benchmark. See docs/benchmark.md, or --help.
set -euo pipefail
top=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
venv=${XDG_CACHE_HOME:-$HOME/.cache}/spark-smop/bench
requirements=$top/src/bench/requirements.txt

if ! cmp -s "$requirements" "$venv/requirements.txt"; then
  python3 -m venv "$venv"
  "$venv/bin/pip" install --quiet --requirement "$requirements"
  cp "$requirements" "$venv/requirements.txt"
fi

stamp=$top/target/benchmark.built
if [[ ! -e $stamp || -n $(find "$top"/{pom.xml,conf,src/main/java,src/bench/java} -newer "$stamp" -print -quit) ]]; then
  mvn -B -q -f "$top/pom.xml" -DskipTests package
  touch "$stamp"
fi

# Some machines pin OpenBLAS to older kernels than their processor has, which would slow the peers.
unset OPENBLAS_CORETYPE OPENBLAS_L2_SIZE
PYTHONPATH=$top/src/bench/python:$top/src/main/python exec "$venv/bin/python" -m smopbench "$@"
