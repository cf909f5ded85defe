"""Counts what the CUDA engine asks of a device, in the interpreter, and prints that as Markdown. It times nothing.

What a run on one letter asks, which is the test of the device, is taken off every count.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

EASY = ["random", "scrambled", "tower", "onion", "zigzag"]
WITH_LONG_NUMBERS = ["towersum", "walk", "counter", "retest", "heights", "lifted"]
WORDS = [*(("G(1,2)", family) for family in EASY + WITH_LONG_NUMBERS), ("G(2,6)", "towersum")]
BATCHES = [("G(1,2)", 20), ("G(1,2)", 200), ("G(2,6)", 200)]


@dataclass
class Interpreter:
    program: Path
    folder: Path

    def counts(self, group: str, family: str, length: int, count: int) -> tuple[Counter[str], Counter[str]]:
        """The totals, and those of the kernel of the leaves."""
        words, answers = self.folder / "words", self.folder / "answers"
        call = ["generate", family, str(length), str(count), "-g", group, "-o", str(words), "--answers", str(answers)]
        subprocess.run([self.program, *call], check=True)
        totals, leaves = self.run(group, words, answers.read_text())
        totals["bytes"] = words.stat().st_size
        words.write_text("a\n")
        for counts, start in zip((totals, leaves), self.run(group, words, "nontrivial\n"), strict=True):
            counts.subtract(start)
        return totals, leaves

    def run(self, group: str, words: Path, answers: str) -> tuple[Counter[str], Counter[str]]:
        report, kernels = self.folder / "report", self.folder / "kernels"
        environment = os.environ | {"INTERPRETER_REPORT": str(report), "INTERPRETER_KERNELS": str(kernels)}
        call = [str(self.program), "solve", "-g", group, "--engine", "cuda", "--threads", "1", str(words)]
        verdicts = subprocess.run(call, env=environment, check=True, capture_output=True, text=True).stdout
        if answers and verdicts != answers:
            sys.exit(f"a wrong answer in {group}")
        leaves: Counter[str] = Counter()
        for name, counts in json.loads(kernels.read_text()).items():
            if "reduce_leaves" in name and "for_each_part_of" in name:
                leaves.update(counts)
        return Counter(json.loads(report.read_text())), leaves


def lanes(counts: Counter[str]) -> str:
    return f"{counts['active_lanes'] / counts['warp_instructions']:.0f}"


def print_head(title: str, columns: list[str]) -> None:
    print(f"\n{title}\n\n| | {' | '.join(columns)} |\n| --- |{' ---: |' * len(columns)}")


def print_row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def one_word(interpreter: Interpreter) -> None:
    columns = ["launches", "waits", "critical path, millions", "over that at 10^5", "warp instructions, millions"]
    print_head("One word of 10^6 letters", [*columns, "active lanes"])
    for group, family in WORDS:
        short, long = (interpreter.counts(group, family, length, 1)[0] for length in (10**5, 10**6))
        path = long["critical_path"]
        print_row(
            f"{family} in {group}",
            *(f"{long[name]:,}" for name in ("launches", "waits")),
            f"{path / 1e6:.2f}",
            f"{path / short['critical_path']:.1f}",
            f"{long['warp_instructions'] / 1e6:.1f}",
            lanes(long),
        )


def batches(interpreter: Interpreter) -> None:
    print_head("Scrambled words", ["warp instructions a byte", "bytes copied a byte", "active lanes in the leaves"])
    for group, length in BATCHES:
        totals, leaves = interpreter.counts(group, "scrambled", length, 500_000 // length)
        rates = (f"{totals[name] / totals['bytes']:.2f}" for name in ("warp_instructions", "bytes_copied"))
        print_row(f"{length} letters in {group}", *rates, lanes(leaves))


def main() -> None:
    tables = {"one_word": one_word, "batches": batches}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="a build folder with the tests and CUDA")
    parser.add_argument("--only", choices=tables)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for name, table in tables.items():
            if arguments.only in (None, name):
                table(Interpreter(arguments.build.resolve() / "britton-interpreted", Path(folder)))


if __name__ == "__main__":
    main()
