"""Groups and their elements."""

from __future__ import annotations

import functools
import io
import math
import os
import threading
import warnings
import weakref
from collections.abc import Iterable, Sequence
from typing import Any, Literal, Protocol, Unpack, cast

from . import _native
from ._common import (
    PICKLE_FORMAT,
    Answer,
    Circuit,
    Limits,
    Options,
    check_pickle,
    fill,
    int_to_text,
    native_group,
    native_options,
    text_to_int,
)
from ._matrices import as_matrix, is_direct, tietze_lists
from ._numbers import Integer, is_machine_word, number_text, plainest

MOST_LETTERS = 10**8


class SympyWord(Protocol):
    @property
    def array_form(self) -> Sequence[tuple[Any, int]]: ...


class Element:
    """An immutable group element, held as a reduced word. Make one by calling a group."""

    __slots__ = ("__weakref__", "_group", "_word")
    __match_args__ = ("group", "text")
    _group: Group
    _word: _native.Word

    def __init__(self, group: Group, text: str) -> None:
        self._group = group
        self._word = group._native.reduce(text, None)

    @property
    def group(self) -> Group:
        return self._group

    @property
    def text(self) -> str:
        """What `reduce` prints."""
        return self._word.text()

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"Element(group={self._group!r}, text={self.text!r})"

    def __reduce__(self) -> tuple[type[Element], tuple[Group, str]]:
        return Element, (self._group, self.text)

    def __mul__(self, other: WordLike) -> Element:
        # The native product refuses words of different groups too, so an element is spared the call of _value.
        right = other._word if isinstance(other, Element) else self._group._value(other)
        return self._group._element(self._word.times(right))

    def __truediv__(self, other: WordLike) -> Element:
        return self._group._element(self._word.over(self._group._value(other)))

    def __pow__(self, exponent: int | Integer) -> Element:
        if isinstance(exponent, int) and is_machine_word(exponent):
            return self._group._element(self._word.small_power(int(exponent)))
        if isinstance(exponent, Integer) and "tower" in exponent.text:
            # tower(n) would be read in the group's base.
            same = self.group.ask("solve", fill("{0}^tower(1)={0}^{1}", self.group.generators[0], str(exponent.base)))
            if same.verdict != "trivial":
                raise _native.Error("the exponent's base is not the group's")
        return self._group._element(self._word.power(number_text(exponent)))

    def __invert__(self) -> Element:
        return self._group._element(self._word.inverse())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Element) or other._group._native is not self._group._native:
            return NotImplemented
        return self._word.equals(other._word)

    def __hash__(self) -> int:
        return self._word.hash()

    def is_trivial(self) -> bool:
        return self._word.is_trivial()

    def syllables(self) -> list[tuple[str, int | Integer]]:
        """The generators and exponents of the reduced word. An exponent past 1000 digits is an Integer."""
        return [(self._group.generators[place], plainest(n)) for place, n in self._word.syllables()]

    def tietze(self) -> list[int]:
        """The reduced word letter by letter: i for generator number i, counted from 1, and -i for its inverse."""
        powers = [(place + 1, n.machine_word()) for place, n in self._word.syllables()]
        if sum(math.inf if n is None else abs(n) for _, n in powers) > MOST_LETTERS:
            raise _native.Error(f"written out, the word has more than {MOST_LETTERS} letters")
        return [letter for number, n in powers if n for letter in [number if n > 0 else -number] * abs(n)]


WordLike = str | Element | Sequence[int] | SympyWord

# The text of a group, the path of its structure, and its limits.
_Recipe = tuple[bytes, str, tuple[tuple[str, int], ...]]

# Groups with one recipe share a native group, so that their elements mix.
_natives: weakref.WeakValueDictionary[_Recipe, _native.Group] = weakref.WeakValueDictionary()
_natives_lock = threading.Lock()
os.register_at_fork(
    before=_natives_lock.acquire, after_in_parent=_natives_lock.release, after_in_child=_natives_lock.release
)


def _shared(recipe: _Recipe, made: _native.Group) -> _native.Group:
    with _natives_lock:
        return _natives.setdefault(recipe, made)


@functools.lru_cache(maxsize=16)
def _unpickled(recipe: _Recipe) -> _native.Group:
    """Kept, since a worker process is sent its group with every task, and a search may take seconds."""
    source, structure, limits = recipe
    return _natives.get(recipe) or _shared(recipe, native_group(source, structure, cast(Limits, dict(limits))))


class Group:
    """A method raises Error for a query that is wrong or past a limit, and Unknown where that is the verdict.

    A word is text, an Element, a Tietze list such as [1, 2, -1], or a word of one of SymPy's free groups.
    Groups that were made from the same text, with the same limits, are equal.
    """

    def __init__(self, spelling: str = "G(1,2)", structure: str = "", **limits: Unpack[Limits]) -> None:
        made = native_group(spelling, structure, limits)
        if warning := made.warning():
            warnings.warn(warning, stacklevel=2)
        path = structure and os.path.abspath(structure)
        recipe = (made.source(), path, tuple(sorted(cast(dict[str, int], limits).items())))
        self._adopt(recipe, _shared(recipe, made))

    def _adopt(self, recipe: _Recipe, native: _native.Group) -> None:
        self._recipe = recipe
        self._native = native
        self.name = native.name()
        self.generators = tuple(native.generators())
        self.has_normal_form = native.has_normal_form()
        self._letters = {
            sign * number: name + power
            for number, name in enumerate(self.generators, 1)
            for sign, power in ((1, ""), (-1, "^-1"))
        }

    @functools.cached_property
    def method(self) -> str:
        """As `info` prints it. For a presentation, this searches until a method is complete or none can be."""
        return self._native.method()

    def __repr__(self) -> str:
        return f"<britton group {self.name}>"

    def __eq__(self, other: object) -> bool:
        return self._native is other._native if isinstance(other, Group) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._recipe)

    def __getstate__(self) -> dict[str, Any]:
        own = ("_recipe", "_native", "_letters", "name", "method", "generators", "has_normal_form")
        others = {name: value for name, value in vars(self).items() if name not in own}
        return {"format": PICKLE_FORMAT, "recipe": self._recipe, "attributes": others}

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_pickle(state)
        self._adopt(state["recipe"], _unpickled(state["recipe"]))
        vars(self).update(state["attributes"])

    def _element(self, word: _native.Word) -> Element:
        element = object.__new__(Element)
        element._group = self
        element._word = word
        return element

    def _value(self, word: WordLike) -> _native.Word:
        if not isinstance(word, Element):
            return self._native.reduce(self._text(word).rstrip("; \n"), None)
        if word._group._native is not self._native:
            raise _native.Error("the words belong to different groups")
        return word._word

    def _text(self, word: WordLike) -> str:
        if isinstance(word, str):
            return word
        if isinstance(word, Element):
            return self._value(word).text()
        if not hasattr(word, "array_form"):
            try:
                return "*".join([self._letters[number] for number in word]) or "1"
            except KeyError:
                rank = len(self.generators)
                raise _native.Error(f"a Tietze list here has numbers from 1 to {rank}, or their negatives") from None
        powers = [(str(symbol), int(exponent)) for symbol, exponent in cast(SympyWord, word).array_form]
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
        if options:
            return self._native.is_trivial(self._text(word), native_options(options))
        if isinstance(word, str):
            return self._native.is_trivial(word, None)
        return self._value(word).is_trivial() if isinstance(word, Element) else self.is_trivial(self._text(word))

    def solve(self, words: Iterable[WordLike], **options: Unpack[Options]) -> list[bool]:
        """Whether each word is trivial, over all cores.

        An item may also be definitions, which have no verdict. One string, an open file, or items that end in line
        ends are read as a file is. A matrix of integers has a Tietze list in each row, and zeros as padding.
        """
        chosen = native_options(options)
        if (matrix := as_matrix(words)) is not None:
            verdicts = self._native.solve_rows(matrix, chosen) if is_direct(matrix) else None
            if verdicts is not None:
                return verdicts
            words = tietze_lists(matrix)
        elif getattr(words, "ndim", None) == 2 and getattr(getattr(words, "dtype", None), "kind", None) in ("i", "u"):
            # Some libraries' arrays look like NumPy's, but have no buffer.
            words = [[number for number in row if number] for row in cast(Any, words).tolist()]
        if isinstance(words, str):
            return self._native.solve_text(words, chosen)
        return self._native.solve_items(tuple(words), self._text, isinstance(words, io.IOBase), chosen)

    def reduce(self, word: WordLike, **options: Unpack[Options]) -> Element:
        if isinstance(word, Element) and not options:
            return self._element(self._value(word))
        return self._element(self._native.reduce(self._text(word), native_options(options) if options else None))

    __call__ = reduce

    def conjugate(self, u: WordLike, v: WordLike, **options: Unpack[Options]) -> Element | None:
        """A Z with Z^-1 u Z = v, or None. Raises Unknown if Z has too many digits to be reduced."""
        z = self._native.conjugator(self._query("{}~{}", u, v), native_options(options))
        return None if z is None else self._element(z)

    def are_conjugate(self, u: WordLike, v: WordLike, **options: Unpack[Options]) -> bool:
        """The verdict alone, which needs no conjugator."""
        return self.ask("conjugate --verdict-only", self._query("{}~{}", u, v), **options).verdict == "conjugate"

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

    def growth(self, radius: int | None = None, **options: Unpack[Options]) -> list[int]:
        """How many elements there are of each length from 0. In a finite group the radius may be left out."""
        return [text_to_int(count) for count in self._native.growth(_length(radius), native_options(options))]

    def spheres(self, radius: int | None = None, **options: Unpack[Options]) -> list[list[Element]]:
        """The elements themselves, by length."""
        rows = self._native.spheres(_length(radius), native_options(options))
        return [[self._element(word) for word in row] for row in rows]

    def cogrowth(self, length: int, **options: Unpack[Options]) -> list[tuple[int, int]]:
        """For each length from 0: how many words are trivial, and how many of those are freely reduced."""
        rows = self._native.cogrowth(_length(length) or 0, native_options(options))
        return [(text_to_int(words), text_to_int(reduced)) for words, reduced in rows]

    def generate(self, family: str, length: int, count: int = 2, seed: int = 1) -> list[str]:
        """A trivial word, a near miss, and so on."""
        return self._native.generate(family, length, count, seed)

    def scaling(
        self,
        *families: str,
        words: Iterable[WordLike] = (),
        start: int = 64,
        stop: int = 16384,
        seed: int = 1,
        leaf_size: int = 1,
        schedule: Literal["both", "paper", "doubling"] = "both",
        engine: Literal["tbb", "cuda"] = "tbb",
        threads: Iterable[int] = (),
    ) -> list[dict[str, str | int | float]]:
        """The rows of `britton scaling`, whose --from and --to are `start` and `stop`. `line` counts the words."""
        texts = [words] if isinstance(words, str) else [self._text(word) or "1" for word in words]
        counts = list(threads)
        if not families and not texts:
            raise _native.Error("name a family, or give words")
        if schedule not in ("both", "paper", "doubling") or engine not in ("tbb", "cuda"):
            raise _native.Error("the schedule is both, paper or doubling, and the engine tbb or cuda")
        if not all(0 < n <= MOST_LETTERS for n in (start, stop, leaf_size)) or not all(0 < n <= 1024 for n in counts):
            raise _native.Error(f"lengths are from 1 to {MOST_LETTERS}, and threads from 1 to 1024")
        options = native_options({"engine": engine, "leaf_size": leaf_size})
        rows = self._native.scaling(list(families), texts, start, stop, seed, schedule, counts, options)
        return [
            {name: cell if is_text else float(cell) if "." in cell else int(cell) for name, cell, is_text in row}
            for row in rows
        ]


def _length(length: int | None) -> int | None:
    if length is not None and not 0 <= length <= MOST_LETTERS:
        raise _native.Error(f"a length is from 0 to {MOST_LETTERS}")
    return length


def group(spelling: str = "G(1,2)", structure: str = "", **limits: Unpack[Limits]) -> Group:
    """Takes what --group and --structure do, and limits such as max_circuit=10**8."""
    return Group(spelling, structure, **limits)
