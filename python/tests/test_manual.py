"""The Python blocks of the manual. Those of a page run in order, as in a notebook."""
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/fitting.md", "docs/by-hand.md"])
def test_the_blocks_of_a_page_run_and_print_what_they_say(page, tmp_path):
    script = "".join(re.findall(r"^```python\n(.*?)^```$", (ROOT / page).read_text(), re.MULTILINE | re.DOTALL))
    (tmp_path / "page.py").write_text(script)

    printed = subprocess.check_output([sys.executable, "-W", "error", "page.py"], cwd=tmp_path, text=True)

    promised = re.findall(r"print\(.*\)  # (.*)", script)
    assert printed and [line for line in printed.splitlines() if line in promised] == promised
