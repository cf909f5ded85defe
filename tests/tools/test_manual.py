"""Runs the console examples of the README and the manual, and checks their links."""

import os
import re
import subprocess
import unittest
from pathlib import Path

from program import PROGRAM, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


class Manual(unittest.TestCase):
    def test_examples_print_what_they_show(self):
        environment = os.environ | {"PATH": f"{Path(PROGRAM).parent}:{os.environ['PATH']}"}
        blocks = [block for page in PAGES for block in re.findall(r"```console\n(.*?)```", page.read_text(), re.S)]
        self.assertGreater(len(blocks), 4)
        for block in blocks:
            for example in re.split(r"^\$ ", block, flags=re.M)[1:]:
                command, _, shown = example.partition("\n")
                done = subprocess.run(["bash", "-c", command], env=environment, capture_output=True, text=True)
                self.assertEqual(done.stdout + done.stderr, shown, command)

    def test_links_lead_somewhere(self):
        for page in PAGES:
            for target in re.findall(r"\]\(([^)#]+)", page.read_text()):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")


if __name__ == "__main__":
    unittest.main()
