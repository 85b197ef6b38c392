"""The report of a real path, drawn by Chromium."""

import html
import json
import os
import random
import re
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[4]
NAMES = ["<img src=x>", "</script><b>bold</b>", "{a|b} &amp; {name}"]
# Opens the tooltip of each effect's path, and leaves what it saw in the page.
PROBE = """<script>
const plots = [...document.querySelectorAll("[data-chart]")].map(echarts.getInstanceByDom);
const paths = plots[2];
const tooltips = paths.getOption().series.map((series, seriesIndex) => {
  paths.dispatchAction({type: "showTip", seriesIndex, dataIndex: 4});
  return {text: paths.getDom().textContent, tags: document.querySelectorAll("img, b").length};
});
document.title = JSON.stringify({drawn: document.querySelectorAll("canvas").length, tooltips});
</script>"""


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_plots_are_drawn_and_tooltips_show_names_as_text(tmp_path):
    generator = random.Random(1)
    rows = [[generator.gauss(0, 1) for _ in NAMES] for _ in range(30)]
    lines = [[*NAMES, "y"], *([*row, sum(row) + generator.gauss(0, 0.1)] for row in rows)]
    (tmp_path / "data.csv").write_text("".join(",".join(map(str, line)) + "\n" for line in lines))
    options = "--input data.csv --label y --rho-ratios 0.9,0.7,0.5,0.3,0.2 --folds 3 --output out"
    subprocess.run([ROOT / "submit.sh", "path", *options.split()], cwd=tmp_path, check=True)
    page = tmp_path / "probed.html"
    page.write_bytes((tmp_path / "out/report.html").read_bytes() + PROBE.encode())

    flags = [
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--dump-dom",
    ]
    if os.geteuid() == 0:
        flags.append("--no-sandbox")
    dom = subprocess.check_output(
        ["chromium", *flags, f"--user-data-dir={tmp_path / 'profile'}", page.as_uri()],
        encoding="utf-8",
        timeout=120,
    )

    seen = json.loads(html.unescape(re.search("<title>(.*?)</title>", dom)[1]))
    assert seen["drawn"] == 4
    assert sorted(tip["text"].split("\n")[0] for tip in seen["tooltips"]) == sorted(NAMES)
    assert [tip["tags"] for tip in seen["tooltips"]] == [0, 0, 0]
