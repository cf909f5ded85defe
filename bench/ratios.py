"""Times whole processes against each other, and prints the ratios as Markdown.

The commands of a row take turns and each keeps its best time, so that noise hits all alike.
"""

import argparse
import itertools
import math
import os
import shlex
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

FAMILIES = ["random", "scrambled", "tower", "onion", "towersum", "walk", "counter", "retest"]
TREE_FAMILIES = [*FAMILIES, "heights", "lifted", "zigzag"]
GROUPS = ["G(1,2)", "G(2,6)"]
SPEED_UPS = ["speed-up on 2 threads", "of 2 processes", "threads / processes"]
TIMEOUT = 20


def as_gap(word: str) -> str:
    powers = ((x.lower(), len(list(run)) * (1 if x.islower() else -1)) for x, run in itertools.groupby(word))
    return "*".join(name if n == 1 else f"{name}^{n}" for name, n in powers)


def as_equation(word: str) -> str:
    middle = len(word) // 2
    return f"{word[:middle]} = {word[middle:][::-1].swapcase()}"


def replacing(*images: str) -> Callable[[str], str]:
    images_by_letter = str.maketrans(dict(zip("atbATB", images, strict=True)))
    return lambda word: word.translate(images_by_letter)


as_numbers = replacing("1, ", "2, ", "3, ", "-1, ", "-2, ", "-3, ")

# How to write a word of G(1,2), and the group that reads it.
SPELLINGS: dict[str, tuple[Callable[[str], str], str]] = {
    "plain": (str, "G(1,2)"),
    "equation": (as_equation, "G(1,2)"),
    "other letters": (replacing(*"xyzXYZ"), "<x,y,z | y*x/y = x^2, z*x/z = y>"),
    "spaces": (" ".join, "G(1,2)"),
    "two generators": (replacing("a", "baB", "b", "A", "bAB", "B"), "<a,b | baBabAB = aa>"),
    "GAP": (as_gap, "G(1,2)"),
    "Tietze": (lambda word: f"[{as_numbers(word)[:-2]}]", "G(1,2)"),
}


@dataclass(frozen=True)
class Words:
    path: Path
    group: str
    answers: bytes

    @property
    def letters(self) -> int:
        return self.path.stat().st_size


@dataclass(frozen=True)
class Run:
    """A command that reads the words on standard input."""

    command: Sequence[str]
    words: Words
    checked: bool = True

    def seconds(self) -> float:
        with self.words.path.open("rb") as words, tempfile.TemporaryFile() as out:
            start = time.perf_counter()
            with subprocess.Popen(self.command, stdin=words, stdout=out, process_group=0) as process:
                # wait(timeout) polls, which would show in the times.
                alarm = threading.Timer(TIMEOUT, os.killpg, [process.pid, signal.SIGKILL])
                alarm.start()
                try:
                    process.wait()
                finally:
                    alarm.cancel()
            seconds = time.perf_counter() - start
            if seconds >= TIMEOUT:
                return math.inf
            out.seek(0)
            if process.returncode != 0 or (self.checked and self.words.answers and out.read() != self.words.answers):
                sys.exit(f"{shlex.join(self.command)} failed, or gave a wrong answer, on {self.words.path.name}")
        return seconds


@dataclass
class Bench:
    build: Path
    folder: Path
    rounds: int
    seconds: float
    peer: list[str]

    def words(self, family: str, length: int, count: int, group: str = "G(1,2)") -> Words:
        path = self.folder / f"{family}-{length}"
        answers = self.folder / "answers"
        call = ["generate", family, str(length), str(count), "-g", group, "-o", str(path), "--answers", str(answers)]
        subprocess.run([str(self.build / "britton"), *call], check=True)
        os.sync()  # Or the system would take a core to write the file during the race.
        return Words(path, group, answers.read_bytes())

    def solve(self, words: Words, engine: str = "sequential", threads: int = 1, *more: str) -> Run:
        options = ["-g", words.group, "--engine", engine, "--threads", str(threads), *more]
        return Run([str(self.build / "britton"), "solve", *options], words)

    def on_two_cores(self, words: Words, engine: str) -> tuple[Run, Run, Run]:
        """One thread, two threads, and two processes, which on a shared machine can gain far less than 2."""
        one = self.solve(words, engine)
        alone = shlex.join([*one.command, str(words.path)])
        return one, self.solve(words, engine, 2), Run(["sh", "-c", f"{alone} & {alone}; wait"], words, checked=False)

    def turns(self, *runs: Run) -> list[list[float]]:
        """For each run, nanoseconds a letter in every turn. One that times out is infinite, and is not tried again."""
        end = time.perf_counter() + self.seconds
        times: list[list[float]] = [[] for _ in runs]
        while len(times[0]) < max(self.rounds, 1) or time.perf_counter() < end:
            for past, run in zip(times, runs, strict=True):
                past.append(math.inf if math.inf in past else 1e9 * run.seconds() / run.words.letters)
            if all(math.inf in past for past in times):
                break
        return times

    def race(self, *runs: Run) -> list[float]:
        return [min(times) for times in self.turns(*runs)]


def speed_ups(one: list[float], two: list[float], both: list[float]) -> list[float]:
    """The last is a median of neighbouring turns, which meet much the same load from other guests."""
    share = statistics.median(processes / 2 / threads for threads, processes in zip(two, both, strict=True))
    return [min(one) / min(two), 2 * min(one) / min(both), share]


def table(title: str, columns: Sequence[str], rows: Iterable[tuple[str, Sequence[float]]]) -> None:
    print(f"\n{title}\n\n| | {' | '.join(columns)} |\n| --- |{' ---: |' * len(columns)}")
    for name, cells in rows:
        shown = (f"{cell:.0f}" if cell >= 100 else f"{cell:.1f}" if cell >= 10 else f"{cell:.2f}" for cell in cells)
        print(f"| {name} | {' | '.join(shown)} |", flush=True)


def one_thread(bench: Bench) -> None:
    def row(family: str) -> list[float]:
        words = bench.words(family, 10**6, 4 if family == "towersum" and bench.peer else 20)
        floor = Run([str(bench.build / "bench/britton_floor")], words, checked=False)
        peer = [Run(bench.peer, words)] if bench.peer else []
        reading = Run(["wc", "-l"], words, checked=False)
        stack, auto, read, free, *other = bench.race(
            bench.solve(words), bench.solve(words, "auto"), reading, floor, *peer
        )
        return [stack, auto, read, free, stack / free, *other, *(time / stack for time in other)]

    columns = [
        "sequential",
        "auto",
        "wc -l",
        "free reduction",
        "sequential / free reduction",
        *(["peer", "peer / sequential"] * bool(bench.peer)),
    ]
    table("One thread, G(1,2), words of 10^6 letters, ns a letter", columns, ((f, row(f)) for f in FAMILIES))


def growth(bench: Bench) -> None:
    def ratio(family: str, group: str) -> list[float]:
        short, long = bench.words(family, 200_000, 60, group), bench.words(family, 2_000_000, 6, group)
        before, after = bench.race(bench.solve(short), bench.solve(long))
        return [after, after / before]

    columns = [f"{group} {what}" for group in GROUPS for what in ("ns", "growth")]
    rows = ((family, [cell for group in GROUPS for cell in ratio(family, group)]) for family in FAMILIES)
    table("The stack algorithm at 2*10^6 letters, and its time a letter over that at 2*10^5", columns, rows)


def batches(bench: Bench) -> None:
    def row(family: str) -> list[float]:
        words = bench.words(family, 200, 200_000)
        one, two, both, tree = bench.turns(*bench.on_two_cores(words, "sequential"), bench.solve(words, "tbb"))
        return [min(one), *speed_ups(one, two, both), min(tree) / min(one)]

    columns = ["sequential, ns", *SPEED_UPS, "tbb / sequential"]
    table("A batch of 200,000 words of 200 letters", columns, ((f, row(f)) for f in FAMILIES))


def short_words(bench: Bench) -> None:
    def row(length: int) -> list[float]:
        words = bench.words("scrambled", length, 4 * 10**7 // length)
        peer = [Run(bench.peer, words)] if bench.peer else []
        auto, read, *other = bench.race(bench.solve(words, "auto"), Run(["wc", "-l"], words, checked=False), *peer)
        return [auto, read, *other, *(time / auto for time in other)]

    columns = ["auto", "wc -l", *(["peer", "peer / auto"] * bool(bench.peer))]
    table("One thread, batches of scrambled words, ns a byte", columns, ((f"{n} letters", row(n)) for n in (20, 200)))


def spellings(bench: Bench) -> None:
    copies = 10
    plain = bench.words("scrambled", 200, 10_000)
    files = []
    for number, (spell, group) in enumerate(SPELLINGS.values()):
        files.append(Words(bench.folder / f"spelling-{number}", group, copies * plain.answers))
        files[-1].path.write_text(copies * "".join(f"{spell(word)}\n" for word in plain.path.read_text().split()))
    columns = []
    for engine in ("auto", "tbb"):
        times = bench.race(*(bench.solve(words, engine, 1, "--tietze") for words in files))
        totals = [time * words.letters for time, words in zip(times, files, strict=True)]
        columns.append([total / totals[0] for total in totals])
    rows = zip(SPELLINGS, zip(*columns, strict=True), strict=True)
    table("One thread, scrambled words of 200 letters: time over that of plain letters", ["auto", "tbb"], rows)


def tree(bench: Bench) -> None:
    def row(family: str) -> list[float]:
        words = bench.words(family, 2 * 10**6, 2)
        stack, leaves = bench.race(bench.solve(words), bench.solve(words, "tbb"))
        short = bench.words(family, 10**5, 2)
        paper = bench.solve(short, "tbb", 1, "--leaf-size", "1", "--schedule", "paper")
        return [stack, leaves, leaves / stack if stack < math.inf else math.nan, *bench.race(paper)]

    columns = ["sequential, ns", "tbb, ns", "tbb / sequential", "the paper's algorithm at 10^5, ns"]
    table("One thread, two words of 2*10^6 letters", columns, ((f, row(f)) for f in TREE_FAMILIES))


def long_word(bench: Bench) -> None:
    def row(family: str) -> list[float]:
        words = bench.words(family, 3 * 10**7, 1)
        defaults = bench.solve(words, "sequential", 2), bench.solve(words, "auto", 2)
        one, two, both, stack, auto = bench.turns(*bench.on_two_cores(words, "tbb"), *defaults)
        return [min(one), *speed_ups(one, two, both), min(stack) / min(auto)]

    columns = ["tbb, ns", *SPEED_UPS, "sequential / auto, on 2 threads"]
    table("One word of 3*10^7 letters", columns, ((f, row(f)) for f in TREE_FAMILIES))


def memory(bench: Bench) -> None:
    def peak_bytes(words: Words, copies: int, threads: int) -> int:
        with subprocess.Popen(["cat", *[str(words.path)] * copies], stdout=subprocess.PIPE) as feed:
            command = [*bench.solve(words, threads=threads).command, "--stats"]
            done = subprocess.run(command, stdin=feed.stdout, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
        return int(done.stderr.split(b"peak memory: ")[1].split()[0]) << 20

    def row(family: str) -> list[float]:
        words = (bench.words(family, 3 * 10**7, 1, group) for group in GROUPS)
        return [peak_bytes(word, 1, 1) / word.letters for word in words]

    table("Peak bytes a letter, one word of 3*10^7 letters", GROUPS, ((f, row(f)) for f in FAMILIES))
    short = bench.words("scrambled", 100, 200_000)
    print(f"\nPeak memory on 2 GB of words of 100 letters: {peak_bytes(short, 100, os.cpu_count() or 1) >> 20} MiB")


def main() -> None:
    tables = {f.__name__: f for f in (one_thread, growth, batches, short_words, spellings, tree, long_word, memory)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the build folder")
    parser.add_argument("--only", choices=tables, action="append", help="print this table alone")
    parser.add_argument("--peer", default="", help="a G(1,2) solver that reads a word a line on standard input")
    parser.add_argument("--rounds", type=int, default=3, help="the least number of turns")
    parser.add_argument("--seconds", type=float, default=0, help="take more turns until a row has had so long")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.build, Path(folder), arguments.rounds, arguments.seconds, shlex.split(arguments.peer))
        for name in arguments.only or tables:
            tables[name](bench)


if __name__ == "__main__":
    main()
