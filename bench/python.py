"""Times the installed Python package: elements against SymPy's, and batches against the command line.

It needs britton, NumPy and SymPy in the Python that runs it, and the command `britton` on the PATH.
"""

import resource
import subprocess
import tempfile
import time
import timeit
from collections.abc import Callable

import britton
import numpy
from sympy.combinatorics.free_groups import free_group


def microseconds(work: Callable[[], object]) -> float:
    return min(timeit.repeat(work, number=2000, repeat=7)) / 2e-3


def ball(group: britton.Group, radius: int) -> set[britton.Element]:
    letters = [group(letter) for letter in "atbATB"]
    found = sphere = {group("1")}
    for _ in range(radius):
        sphere = {word * letter for word in sphere for letter in letters} - found
        found = found | sphere
    return found


def elements(group: britton.Group) -> None:
    a, t = group("a"), group("t")
    _, x, y = free_group("x y")
    print(f"a*t: {microseconds(lambda: a * t):.1f} µs; SymPy's: {microseconds(lambda: x * y):.1f} µs")
    print(f"is_trivial('taTAA'): {microseconds(lambda: group.is_trivial('taTAA')):.1f} µs")
    seconds = min(timeit.repeat(lambda: ball(group, 6), number=1, repeat=3))
    print(f"The ball of radius 6, of {len(ball(group, 6))} elements: {seconds:.3f} s")
    factors = [group(word) for word in ("ab", "tb", "aab")]
    start, word = time.perf_counter(), a
    for i in range(4000):
        word *= factors[i % 3]
    print(f"4,000 products onto one element, to {len(word.syllables())} syllables: {time.perf_counter() - start:.3f} s")


def cpu_seconds() -> float:
    return time.process_time() + sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def batches(group: britton.Group, length: int) -> None:
    words = group.generate("scrambled", length, 2 * 10**7 // length)
    numbers = numpy.zeros(256, numpy.int64)
    numbers[list(b"atbATB")] = (1, 2, 3, -1, -2, -3)
    width = max(map(len, words))
    array = numbers[numpy.frombuffer("".join(word.ljust(width) for word in words).encode(), numpy.uint8)].reshape(
        -1, width
    )
    narrow = array.astype(numpy.int8)
    with tempfile.NamedTemporaryFile("w") as file:
        print(*words, sep="\n", file=file, flush=True)
        command = ["britton", "solve", "--threads", "1", file.name]
        runs: dict[str, Callable[[], object]] = {
            "command line": lambda: subprocess.run(command, stdout=subprocess.DEVNULL, check=True),
            "strings": lambda: group.solve(words, threads=1),
            "int64": lambda: group.solve(array, threads=1),
            "int8": lambda: group.solve(narrow, threads=1),
        }
        best = dict.fromkeys(runs, float("inf"))
        for _ in range(7):
            for name, run in runs.items():
                start = cpu_seconds()
                run()
                best[name] = min(best[name], cpu_seconds() - start)
    ratios = (f"{name} {seconds / best['command line']:.2f}" for name, seconds in best.items())
    print(f"solve on words of {length} letters, CPU time over the command line's:", ", ".join(ratios))


def main() -> None:
    group = britton.group("G(1,2)")
    elements(group)
    for length in (20, 200):
        batches(group, length)


if __name__ == "__main__":
    main()
