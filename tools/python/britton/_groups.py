"""Groups and their elements."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, Unpack

from . import _native
from ._common import Answer, Circuit, Limits, Options, fill, int_to_text, native_group, native_options, text_to_int
from ._numbers import Integer, number_text


class SympyWord(Protocol):
    @property
    def array_form(self) -> Sequence[tuple[Any, int]]: ...


@dataclass(frozen=True, eq=False)
class Element:
    """A group element, held as its reduced word. Make one by calling a group."""

    group: Group
    text: str

    def __str__(self) -> str:
        return self.text

    def __mul__(self, other: WordLike) -> Element:
        return self.group(self.group._query("{}*{}", self, other))

    def __pow__(self, exponent: int | Integer) -> Element:
        if isinstance(exponent, Integer) and "tower" in exponent.text:
            # tower(n) would be read in the group's base.
            same = self.group.ask("solve", fill("{0}^tower(1)={0}^{1}", self.group.generators[0], str(exponent.base)))
            if same.verdict != "trivial":
                raise _native.Error("the exponent's base is not the group's")
        return self.group(fill("{}^{}", self.text, number_text(exponent)))

    def __invert__(self) -> Element:
        return self**-1

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Element) or other.group is not self.group:
            return NotImplemented
        if self.text == other.text or self.group.has_normal_form:
            return self.text == other.text
        return self.group.is_trivial(self.group._query("{}={}", self, other))

    def __hash__(self) -> int:
        if not self.group.has_normal_form:
            raise TypeError(f"elements of {self.group.name} have no unique form to hash")
        return hash(self.text)


WordLike = str | Element | Sequence[int] | SympyWord


class Group:
    """A method raises Error for a query that is wrong or past a limit, and Unknown where that is the verdict.

    A word is text, an Element, a Tietze list such as [1, 2, -1], or a word of one of SymPy's free groups.
    """

    def __init__(self, spelling: str = "G(1,2)", structure: str = "", **limits: Unpack[Limits]) -> None:
        self._native = native_group(spelling, structure, limits)
        self.name = self._native.name()
        self.method = self._native.method()
        self.generators = tuple(self._native.generators())
        self.has_normal_form = self._native.has_normal_form()

    def __repr__(self) -> str:
        return f"<britton group {self.name}>"

    def _text(self, word: WordLike) -> str:
        if isinstance(word, str):
            return word
        if isinstance(word, Element):
            if word.group is not self:
                raise _native.Error("the words belong to different groups")
            return word.text
        if hasattr(word, "array_form"):
            powers = [(str(symbol), int(exponent)) for symbol, exponent in word.array_form]
        elif all(0 < abs(number) <= len(self.generators) for number in word):
            powers = [(self.generators[abs(number) - 1], 1 if number > 0 else -1) for number in word]
        else:
            raise _native.Error(f"a Tietze list here has numbers from 1 to {len(self.generators)}, or their negatives")
        for name, _ in powers:
            if name not in self.generators:
                raise _native.Error(f"unknown name {name!r}; the generators are {' '.join(self.generators)}")
        return "*".join(f"{name}^{int_to_text(exponent)}" for name, exponent in powers) or "1"

    def _query(self, template: str, *words: WordLike) -> str:
        return fill(template, *map(self._text, words))

    def ask(self, command: str, query: WordLike, **options: Unpack[Options]) -> Answer:
        """Any command of the command line, on one query."""
        return Answer(*self._native.ask(command, self._text(query), native_options(options)))

    def batch(self, command: str, lines: Iterable[WordLike], **options: Unpack[Options]) -> list[Answer]:
        """Any command on many lines, over all cores. `error` and `unknown` are verdicts here."""
        text = lines if isinstance(lines, str) else "\n".join(self._text(line).rstrip("\n") or "1" for line in lines)
        return [Answer(*pair) for pair in self._native.batch(command, text, native_options(options))]

    def is_trivial(self, word: WordLike, **options: Unpack[Options]) -> bool:
        return self.ask("solve", word, **options).verdict == "trivial"

    def solve(self, words: Iterable[WordLike], **options: Unpack[Options]) -> list[bool]:
        """Whether each word is trivial, over all cores."""
        answers = self.batch("solve", words, **options)
        for verdict, detail in answers:
            if verdict in ("error", "unknown"):
                raise (_native.Error if verdict == "error" else _native.Unknown)(detail)
        return [answer.verdict == "trivial" for answer in answers]

    def reduce(self, word: WordLike, **options: Unpack[Options]) -> Element:
        return Element(self, self.ask("reduce", word, **options).verdict)

    __call__ = reduce

    def conjugate(self, u: WordLike, v: WordLike, **options: Unpack[Options]) -> Element | None:
        """A Z with Z^-1 u Z = v, or None."""
        verdict, z = self.ask("conjugate", self._query("{}~{}", u, v), **options)
        return self(z) if verdict == "conjugate" else None

    def member(self, word: WordLike, **options: Unpack[Options]) -> bool:
        return self.ask("member", word, **options).verdict == "member"

    def length(self, word: WordLike, **options: Unpack[Options]) -> int:
        return text_to_int(self.ask("length", word, **options).verdict)

    def order(self, word: WordLike, **options: Unpack[Options]) -> int | float:
        """math.inf if it is infinite."""
        verdict = self.ask("order", word, **options).verdict
        return math.inf if verdict == "infinite" else int(verdict)

    def centraliser(self, *words: WordLike, **options: Unpack[Options]) -> list[Element]:
        listed = self.ask("centraliser", self._query(",".join(["{}"] * len(words)), *words), **options).verdict
        definitions, separator, generators = listed.rpartition(";")
        return [self(definitions + separator + text) for text in generators.split(",") if text != "1"]

    def automorphism(self, query: str, **options: Unpack[Options]) -> Answer:
        return self.ask("automorphism", query, **options)

    def knapsack(self, target: WordLike, factors: Sequence[WordLike], **options: Unpack[Options]) -> list[int] | None:
        """Natural exponents for the factors, or None if there are none."""
        query = self._query("{}=" + ",".join(["{}"] * len(factors)), target, *factors)
        verdict, exponents = self.ask("knapsack", query, **options)
        return [text_to_int(n) for n in exponents.split()] if verdict == "solvable" else None

    def draw(self, word: WordLike, **options: Unpack[Options]) -> Circuit:
        return Circuit(self.ask("draw", word, **options).verdict)

    def generate(self, family: str, length: int, count: int = 2, seed: int = 1) -> list[str]:
        """A trivial word, a near miss, and so on."""
        return self._native.generate(family, length, count, seed)


def group(spelling: str = "G(1,2)", structure: str = "", **limits: Unpack[Limits]) -> Group:
    """Takes what --group and --structure do, and limits such as max_circuit=10**8."""
    return Group(spelling, structure, **limits)
