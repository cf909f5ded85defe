"""Each folder includes only itself and those above it in the table of docs/architecture.md."""

import re
import unittest

from program import ROOT


class Layout(unittest.TestCase):
    def test_no_folder_uses_a_later_one(self):
        layers = re.findall(r"^\| `((?:kernels|host)/\w+)/` \|", (ROOT / "docs/architecture.md").read_text(), re.M)
        folders = [folder for top in ("kernels", "host") for folder in (ROOT / top).iterdir()]
        self.assertCountEqual(layers, [str(folder.relative_to(ROOT)) for folder in folders])
        for rank, layer in enumerate(layers):
            for source in (ROOT / layer).rglob("*.*"):
                for used in re.findall(r'#include "(\w+/\w+)', source.read_text()):
                    self.assertIn(used, layers[: rank + 1], source)


if __name__ == "__main__":
    unittest.main()
