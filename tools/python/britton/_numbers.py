"""Integers on power circuits, and Ackermann words."""

from __future__ import annotations

import functools
import re
from dataclasses import dataclass

from . import _native
from ._common import Answer, Circuit, fill, int_to_text, native_options, text_to_int


@functools.total_ordering
@dataclass(frozen=True, eq=False)
class Integer:
    """An integer that may be too large to write out. Make one with `calc` or `tower`."""

    text: str
    base: int = 2

    def __str__(self) -> str:
        return self.text

    def __int__(self) -> int:
        if not self._is_decimal():
            raise OverflowError("this number has more than 1000 digits")
        return text_to_int(self.text)

    def _is_decimal(self) -> bool:
        return re.fullmatch(r"-?\d+", self.text) is not None

    def _apply(self, template: str, other: Integer | int) -> str:
        if isinstance(other, Integer) and other.base != self.base:
            raise _native.Error("the integers have different bases")
        return _calculate(fill(template, self.text, number_text(other)), self.base)

    def __add__(self, other: Integer | int) -> Integer:
        return Integer(self._apply("{0}+{1}", other), self.base)

    def __sub__(self, other: Integer | int) -> Integer:
        return Integer(self._apply("{0}-{1}", other), self.base)

    def __rsub__(self, other: int) -> Integer:
        return Integer(self._apply("{1}-{0}", other), self.base)

    def __mul__(self, other: Integer | int) -> Integer:
        return Integer(self._apply("{0}*{1}", other), self.base)

    def __mod__(self, other: Integer | int) -> Integer:
        return Integer(self._apply("{0} mod {1}", other), self.base)

    def __pow__(self, other: Integer | int) -> Integer:
        return Integer(self._apply("{0}^{1}", other), self.base)

    def __rpow__(self, other: int) -> Integer:
        return Integer(self._apply("{1}^{0}", other), self.base)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Integer:
        return 0 - self

    def __bool__(self) -> bool:
        return self.text != "0"

    def __eq__(self, other: object) -> bool:
        return self._apply("{0}={1}", other) == "true" if isinstance(other, Integer | int) else NotImplemented

    def __lt__(self, other: Integer | int) -> bool:
        return self._apply("{0}<{1}", other) == "true"

    __hash__ = None  # type: ignore[assignment]

    def draw(self) -> Circuit:
        return Circuit(_native.Group.numbers(self.base).ask("draw", self.text, native_options({}))[0])


def number_text(value: Integer | int) -> str:
    return value.text if isinstance(value, Integer) else int_to_text(value.__index__())


def _calculate(query: str, base: int) -> str:
    return _native.Group.numbers(base).ask("calc", query, native_options({}))[0]


def calc(expression: str | int, base: int = 2) -> Integer | bool:
    """The value of an integer expression, or the truth of a comparison."""
    answer = _calculate(expression if isinstance(expression, str) else int_to_text(expression), base)
    return answer == "true" if answer in ("true", "false") else Integer(answer, base)


def tower(n: int, base: int = 2) -> Integer:
    """tower(0) is 1, and tower(n + 1) is base ** tower(n)."""
    return Integer(_calculate(f"tower({int_to_text(n)})", base), base)


def ackermann(word: str) -> Answer:
    """`invalid`, `negative`, `zero` or `positive`, with the failing letter or the value if it is short."""
    return Answer(*_native.Group.ackermann().ask("ackermann", word, native_options({})))
