"""Runs the console examples of the README and the manual, and checks their links."""

import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from program import PROGRAM, ROOT

README = ROOT / "README.md"
TUTORIAL = ROOT / "docs/tutorial.md"
PAGES = [README, *sorted((ROOT / "docs").glob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", re.sub(r"```.*?```", "", page.read_text(), flags=re.S), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


class Manual(unittest.TestCase):
    def run_examples(self, page):
        """In order, in a folder that looks like the repository after tools/run. Returns how many there were."""
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (folder / "build").symlink_to(Path(PROGRAM).resolve().parent)
        (folder / "tools").symlink_to(ROOT / "tools")
        # A reader of the README has not changed the PATH yet.
        path = os.defpath if page == README else f"{folder}/build:{os.defpath}"
        environment = os.environ | {"PATH": path, "LC_ALL": "C.UTF-8"}
        blocks = re.findall(r"```console\n(.*?)```", page.read_text(), re.S)
        examples = [example for block in blocks for example in re.split(r"^\$ ", block, flags=re.M)[1:]]
        for example in examples:
            command, _, shown = example.partition("\n")
            done = subprocess.run(["bash", "-c", command], cwd=folder, env=environment, capture_output=True, text=True)
            self.assertEqual(done.stdout + done.stderr, shown, command)
        return len(examples)

    def test_examples_print_what_they_show(self):
        self.assertGreater(sum(self.run_examples(page) for page in PAGES if page != TUTORIAL), 20)

    @unittest.skipIf(os.environ.get("BRITTON_SANITIZE"), "it limits the memory, and its batches are large")
    def test_the_tutorial(self):
        self.assertGreater(self.run_examples(TUTORIAL), 15)

    def test_links_lead_somewhere(self):
        for page in PAGES:
            for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
                target = page.parent / name if name else page
                self.assertTrue(target.exists(), f"{page.name}: {name}")
                self.assertTrue(not anchor or anchor in anchors(target), f"{page.name}: {name}#{anchor}")


if __name__ == "__main__":
    unittest.main()
