"""Times the installed Python package: elements against SymPy's, and batches against the command line.

It needs britton, NumPy and SymPy in the Python that runs it, and the command `britton` on the PATH.
"""

import functools
import operator
import resource
import statistics
import subprocess
import tempfile
import time
import timeit
from collections.abc import Callable

import britton
import numpy
from sympy.combinatorics.free_groups import free_group


def spread(values: list[float]) -> str:
    """The median, and the least and the greatest."""
    return f"{statistics.median(values):.3g} ({min(values):.3g}–{max(values):.3g})"


def microseconds(work: Callable[[], object]) -> str:
    return spread([seconds / 2e-3 for seconds in timeit.repeat(work, number=2000, repeat=7)])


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
    print(f"a*t: {microseconds(lambda: a * t)} µs; SymPy's: {microseconds(lambda: x * y)} µs")
    print(f"is_trivial('taTAA'): {microseconds(lambda: group.is_trivial('taTAA'))} µs")
    seconds = spread(timeit.repeat(lambda: ball(group, 6), number=1, repeat=7))
    print(f"The ball of radius 6, of {len(ball(group, 6))} elements: {seconds} s")
    factors = [group(word) for word in ("ab", "tb", "aab")] * 1333
    seconds = spread(timeit.repeat(lambda: functools.reduce(operator.mul, factors, a), number=1, repeat=7))
    print(f"A product of 4,000 short factors, from the left: {seconds} s")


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
        times: dict[str, list[float]] = {name: [] for name in runs}
        for _ in range(7):
            for name, run in runs.items():
                start = cpu_seconds()
                run()
                times[name].append(cpu_seconds() - start)
    base = times.pop("command line")
    ratios = (f"{name} {spread(list(map(operator.truediv, turns, base)))}" for name, turns in times.items())
    print(f"solve on words of {length} letters, CPU time over the command line's:", ", ".join(ratios))


def main() -> None:
    group = britton.group("G(1,2)")
    elements(group)
    for length in (20, 200):
        batches(group, length)


if __name__ == "__main__":
    main()
