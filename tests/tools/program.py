"""Runs the built program, which the environment variable BRITTON names."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

PROGRAM = os.environ["BRITTON"]
ROOT = Path(__file__).resolve().parents[2]


def britton(*arguments, text="", **options):
    return subprocess.run(
        [PROGRAM, *map(str, arguments)], input=text, capture_output=True, text=True, timeout=120, **options
    )


class InFolder(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def file(self, name, text):
        path = self.folder / name
        path.write_text(text)
        return path
