"""Times whole processes against each other, and prints the ratios as Markdown.

The commands of a row take turns, so that noise hits all alike, and a ratio is taken within each turn. A cell shows
the median of the turns, and in brackets the least and the greatest.
"""

import argparse
import gzip
import itertools
import lzma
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
from dataclasses import dataclass, replace
from pathlib import Path

FAMILIES = ["random", "scrambled", "tower", "onion", "towersum", "walk", "counter", "retest"]
TREE_FAMILIES = [*FAMILIES, "heights", "lifted", "zigzag"]
GROUPS = ["G(1,2)", "G(2,6)"]
SPEED_UPS = ["speed-up on 2 threads", "of 2 processes", "threads / processes"]
TIMEOUT = 20

Turns = list[float]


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
    "bare numbers": (replacing("1 ", "2 ", "3 ", "-1 ", "-2 ", "-3 "), "G(1,2)"),
    "Magma": (lambda word: replacing("G.1", "G.2", "G.3", *"ATB")(as_gap(word)).replace("*", " * "), "G(1,2)"),
    "LaTeX": (lambda word: r" \cdot ".join(x if x.islower() else f"{x.lower()}^{{-1}}" for x in word), "G(1,2)"),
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

    def turns(self, *runs: Run) -> list[Turns]:
        """For each run, nanoseconds a letter in every turn. One that times out is infinite, and is not tried again."""
        end = time.perf_counter() + self.seconds
        times: list[Turns] = [[] for _ in runs]
        while len(times[0]) < max(self.rounds, 1) or time.perf_counter() < end:
            for past, run in zip(times, runs, strict=True):
                past.append(math.inf if math.inf in past else 1e9 * run.seconds() / run.words.letters)
            if all(math.inf in past for past in times):
                break
        return times


def over(top: Turns, bottom: Turns, factor: float = 1) -> Turns:
    return [factor * x / y for x, y in zip(top, bottom, strict=True)]


def speed_ups(one: Turns, two: Turns, both: Turns) -> list[Turns]:
    return [over(one, two), over(one, both, 2), over(both, two, 1 / 2)]


def shown(turns: Turns) -> str:
    if not all(map(math.isfinite, turns)):
        return f"past {TIMEOUT} s"
    median = statistics.median(turns)
    digits = 0 if median >= 10 else 1 if median >= 2 else 2
    spread = f" ({min(turns):.{digits}f}–{max(turns):.{digits}f})" if len(turns) > 1 else ""
    return f"{median:.{digits}f}{spread}"


def table(title: str, columns: Sequence[str], rows: Iterable[tuple[str, Sequence[Turns]]]) -> None:
    print(f"\n{title}\n\n| | {' | '.join(columns)} |\n| --- |{' ---: |' * len(columns)}")
    for name, cells in rows:
        print(f"| {name} | {' | '.join(map(shown, cells))} |", flush=True)


def one_thread(bench: Bench) -> None:
    def row(family: str) -> list[Turns]:
        words = bench.words(family, 10**6, 4 if family == "towersum" and bench.peer else 20)
        floor = Run([str(bench.build / "bench/britton_floor")], words, checked=False)
        peer = [Run(bench.peer, words)] if bench.peer else []
        reading = Run(["wc", "-l"], words, checked=False)
        stack, auto, read, free, *other = bench.turns(
            bench.solve(words), bench.solve(words, "auto"), reading, floor, *peer
        )
        return [stack, auto, read, free, over(stack, free), *other, *(over(times, stack) for times in other)]

    columns = [
        "sequential",
        "auto",
        "wc -l",
        "free reduction",
        "sequential / free reduction",
        *(["peer", "peer / sequential"] * bool(bench.peer)),
    ]
    table("One thread, G(1,2), words of 10^6 letters, ns a letter", columns, ((f, row(f)) for f in TREE_FAMILIES))


def growth(bench: Bench) -> None:
    def ratio(family: str, group: str) -> list[Turns]:
        short, long = bench.words(family, 200_000, 60, group), bench.words(family, 2_000_000, 6, group)
        before, after = bench.turns(bench.solve(short), bench.solve(long))
        return [after, over(after, before)]

    columns = [f"{group} {what}" for group in GROUPS for what in ("ns", "growth")]
    rows = ((family, [cell for group in GROUPS for cell in ratio(family, group)]) for family in FAMILIES)
    table("The stack algorithm at 2*10^6 letters, and its time a letter over that at 2*10^5", columns, rows)


def batches(bench: Bench) -> None:
    def row(family: str) -> list[Turns]:
        words = bench.words(family, 200, 200_000)
        one, two, both, tree = bench.turns(*bench.on_two_cores(words, "sequential"), bench.solve(words, "tbb"))
        return [one, *speed_ups(one, two, both), over(tree, one)]

    columns = ["sequential, ns", *SPEED_UPS, "tbb / sequential"]
    table("A batch of 200,000 words of 200 letters", columns, ((f, row(f)) for f in FAMILIES))


# The command, the group, the family, the length, and the group for which the words are generated if that differs.
SHORT_WORDS = [
    ("solve", "G(1,2)", "random", 20, None),
    ("solve", "G(1,2)", "scrambled", 20, None),
    ("solve", "G(1,2)", "scrambled", 200, None),
    ("solve", "G(1,2)", "scrambled", 2000, None),
    ("solve", "G(1,2)", "tower", 200, None),
    ("solve", "G(1,3)", "scrambled", 200, None),
    ("solve", "G(2,6)", "scrambled", 200, None),
    ("solve", "G(2,6)", "walk", 200, None),
    ("solve", "G(2,3)", "scrambled", 200, None),
    ("solve", "BS(2,3)", "scrambled", 30, None),
    ("solve", "Higman", "scrambled", 200, None),
    ("solve", "<a,t|>", "random", 200, "BS(1,2)"),
    ("solve", "<a,t|a^2,t^3,(a*t)^5>", "random", 200, "BS(1,2)"),
    ("solve", "<a,t|a^2,t^3,(a*t)^7>", "random", 200, "BS(1,2)"),
    ("reduce", "G(1,2)", "random", 40, None),
    ("reduce", "G(1,5)", "random", 40, None),
    ("reduce", "G(2,6)", "random", 40, None),
    ("reduce", "BS(1,2)", "random", 40, None),
]


def short_words(bench: Bench) -> None:
    def row(command: str, group: str, family: str, length: int, source: str | None) -> tuple[str, list[Turns]]:
        size = 4 * 10**7 if command == "solve" else 10**7
        words = replace(bench.words(family, length, size // length, source or group), group=group)
        runs = [*bench.on_two_cores(words, "auto"), Run(["wc", "-l"], words, checked=False)]
        runs += [replace(bench.solve(words, "auto", 1, "--format", f), checked=False) for f in ("csv", "jsonl")]
        if command != "solve":
            runs = [replace(run, command=[x.replace("solve", command) for x in run.command]) for run in runs]
        peer = [Run(bench.peer, words)] if bench.peer and (command, group) == ("solve", "G(1,2)") else []
        one, two, both, read, csv, jsonl, *other = bench.turns(*runs, *peer)
        cells = [one, read, speed_ups(one, two, both)[2], over(csv, one), over(jsonl, one)]
        return f"{command} {group} {family} {length}", [*cells, *(over(times, one) for times in other)]

    columns = ["ns a byte", "wc -l", SPEED_UPS[2], "csv / text", "jsonl / text", *(["peer / auto"] * bool(bench.peer))]
    table("Batches of short words under auto", columns, itertools.starmap(row, SHORT_WORDS))


def against_first(bench: Bench, runs: Sequence[Run]) -> list[Turns]:
    """The whole time of each run over that of the first."""
    times = bench.turns(*runs)
    sizes = [run.words.letters / runs[0].words.letters for run in runs]
    return [over(turns, times[0], size) for turns, size in zip(times, sizes, strict=True)]


def spellings(bench: Bench) -> None:
    copies = 10
    plain = bench.words("scrambled", 200, 10_000)
    files = []
    for number, (spell, group) in enumerate(SPELLINGS.values()):
        files.append(Words(bench.folder / f"spelling-{number}", group, copies * plain.answers))
        files[-1].path.write_text(copies * "".join(f"{spell(word)}\n" for word in plain.path.read_text().split()))
    engines = ["auto", "tbb"]
    columns = [against_first(bench, [bench.solve(f, engine, 1, "--tietze") for f in files]) for engine in engines]
    rows = zip(SPELLINGS, zip(*columns, strict=True), strict=True)
    table("One thread, scrambled words of 200 letters: time over that of plain letters", engines, rows)


def saved_files(bench: Bench) -> None:
    plain = bench.words("scrambled", 200, 100_000)
    text = plain.path.read_bytes()
    rows = list(enumerate(text.split()))
    saved = {
        "plain": text,
        "CSV": b"id,word,label\n" + b"".join(b"%d,%s,x\n" % row for row in rows),
        "JSON Lines": b"".join(b'{"id": %d, "word": "%s", "label": "x"}\n' % row for row in rows),
        "UTF-16": text.decode().encode("utf-16"),
        "gzip": gzip.compress(text, 6),
        "xz": lzma.compress(text, preset=1),
        "zstd": subprocess.run(["zstd", "-c"], input=text, capture_output=True, check=True).stdout,
    }
    runs = []
    for name, contents in saved.items():
        words = Words(bench.folder / name, plain.group, plain.answers)
        words.path.write_bytes(contents)
        runs.append(bench.solve(words, "auto", 1, *(["--column", "word"] if name in ("CSV", "JSON Lines") else [])))
    cells = ([turns] for turns in against_first(bench, runs))
    table("The same words: time over that of a plain file", ["auto"], zip(saved, cells, strict=True))


def tree(bench: Bench) -> None:
    def row(family: str) -> list[Turns]:
        words = bench.words(family, 2 * 10**6, 6)
        stack, leaves = bench.turns(bench.solve(words), bench.solve(words, "tbb"))
        short = bench.words(family, 10**5, 2)
        paper = bench.solve(short, "tbb", 1, "--leaf-size", "1", "--schedule", "paper")
        return [stack, leaves, over(leaves, stack), *bench.turns(paper)]

    columns = ["sequential, ns", "tbb, ns", "tbb / sequential", "the paper's algorithm at 10^5, ns"]
    table("One thread, six words of 2*10^6 letters", columns, ((f, row(f)) for f in TREE_FAMILIES))


def long_word(bench: Bench) -> None:
    def row(family: str) -> list[Turns]:
        words = bench.words(family, 3 * 10**7, 1)
        defaults = bench.solve(words, "sequential", 2), bench.solve(words, "auto", 2)
        one, two, both, stack, auto = bench.turns(*bench.on_two_cores(words, "tbb"), *defaults)
        return [one, *speed_ups(one, two, both), over(stack, two), over(stack, auto)]

    columns = ["tbb, ns", *SPEED_UPS, "sequential / tbb, on 2 threads", "sequential / auto, on 2 threads"]
    table("One word of 3*10^7 letters", columns, ((f, row(f)) for f in TREE_FAMILIES))


def memory(bench: Bench) -> None:
    def peak_bytes(words: Words, copies: int, threads: int) -> int:
        with subprocess.Popen(["cat", *[str(words.path)] * copies], stdout=subprocess.PIPE) as feed:
            command = [*bench.solve(words, threads=threads).command, "--stats"]
            done = subprocess.run(command, stdin=feed.stdout, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
        return int(done.stderr.split(b"peak memory: ")[1].split()[0]) << 20

    def row(family: str) -> list[Turns]:
        words = (bench.words(family, 3 * 10**7, 1, group) for group in GROUPS)
        return [[peak_bytes(word, 1, 1) / word.letters] for word in words]

    table("Peak bytes a letter, one word of 3*10^7 letters", GROUPS, ((f, row(f)) for f in FAMILIES))
    short = bench.words("scrambled", 100, 200_000)
    print(f"\nPeak memory on 2 GB of words of 100 letters: {peak_bytes(short, 100, os.cpu_count() or 1) >> 20} MiB")


def counting(bench: Bench) -> None:
    command = [str(bench.build / "britton"), "growth", "11", "--threads"]

    # A process starts with the peak of its parent, so a small one stands in between.
    between = (
        "import resource, subprocess, sys, time; start = time.perf_counter(); subprocess.run(sys.argv[1:], check=True);"
        "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )

    def turn(threads: str) -> tuple[float, float]:
        _, *rows, seconds, kibibytes = subprocess.check_output(
            [sys.executable, "-c", between, *command, threads]
        ).split()
        elements = sum(int(row.split(b",")[1]) for row in rows)
        return 1e9 * float(seconds) / elements, 1024 * int(kibibytes) / elements

    turns = [(*turn("1"), turn("2")[0]) for _ in range(bench.rounds)]
    one, peak, two = map(list, zip(*turns, strict=True))
    table("For each element of the ball", ["ns", "bytes", SPEED_UPS[0]], [("G(1,2)", [one, peak, over(one, two)])])


# Each group, with the number of its copies in a run.
SURVEYED = {
    "G(1,2)": 2000,
    "<a,b | a^2682, b^1279, [a,b]>": 2000,
    "<a,b | a^2, b^3, (a*b)^5>": 2000,
    "<x,y | X*y^7*x = y^8, x = y^3*X*y*x*Y>": 2000,
    "<a,b,c | a*[b,c]*A = [b,c]^2>": 2000,
    "<a,b | a^2, b^3, (a*b)^7>": 50,
    "<a,b | baaBBAbabABAA>": 4,
    "<a,b | a^2, b^3, (a*b)^7, [a,b]^9>": 2,
}


def surveys(bench: Bench) -> None:
    def row(group: str, copies: int) -> tuple[str, list[Turns]]:
        lines = Words(bench.folder / "groups", "", b"")
        lines.path.write_text(f"{group}\n" * copies)
        one, two = bench.turns(*(Run([str(bench.build / "britton"), "survey", "--threads", n], lines) for n in "12"))
        return group.replace("|", r"\|"), [[ns * (len(group) + 1) / 1e6 for ns in one], over(one, two)]

    table("A survey", ["ms a group", SPEED_UPS[0]], itertools.starmap(row, SURVEYED.items()))


def main() -> None:
    every = one_thread, growth, batches, short_words, spellings, saved_files, tree, long_word, memory
    tables = {f.__name__: f for f in (*every, counting, surveys)}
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
