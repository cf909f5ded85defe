"""Integers on power circuits, and Ackermann words."""

from __future__ import annotations

import functools
import re
from typing import Any

from . import _native
from ._common import PICKLE_FORMAT, Answer, Circuit, check_pickle, int_to_text, native_options, text_to_int


@functools.total_ordering
class Integer:
    """An immutable integer that may be too large to write out. Make one with `calc` or `tower`."""

    __slots__ = ("__weakref__", "_value")
    __match_args__ = ("text", "base")

    def __init__(self, text: str, base: int = 2) -> None:
        self._value = _native.Integer.parse(text, base)

    @staticmethod
    def _of(value: _native.Integer) -> Integer:
        integer = object.__new__(Integer)
        integer._value = value
        return integer

    @property
    def text(self) -> str:
        return self._value.text()

    @property
    def base(self) -> int:
        return self._value.base()

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"Integer(text={self.text!r}, base={self.base})"

    def __getstate__(self) -> dict[str, Any]:
        return {"format": PICKLE_FORMAT, "text": self.text, "base": self.base}

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_pickle(state)
        self._value = _native.Integer.parse(state["text"], state["base"])

    def __int__(self) -> int:
        value = plainest(self._value)
        if isinstance(value, Integer):
            raise OverflowError("this number has more than 1000 digits")
        return value

    def _operand(self, other: Integer | int) -> _native.Integer:
        if isinstance(other, Integer):
            if other.base != self.base:
                raise _native.Error("the integers have different bases")
            return other._value
        value = other.__index__()
        if is_machine_word(value):
            return _native.Integer(value, self.base)
        return _native.Integer.parse(int_to_text(value), self.base)

    def __add__(self, other: Integer | int) -> Integer:
        return self._of(self._value.plus(self._operand(other)))

    def __sub__(self, other: Integer | int) -> Integer:
        return self._of(self._value.minus(self._operand(other)))

    def __rsub__(self, other: int) -> Integer:
        return self._of(self._operand(other).minus(self._value))

    def __mul__(self, other: Integer | int) -> Integer:
        return self._of(self._value.times(self._operand(other)))

    def __mod__(self, other: Integer | int) -> Integer:
        return self._of(self._value.modulo(self._operand(other)))

    def __pow__(self, other: Integer | int) -> Integer:
        return self._of(self._value.power(self._operand(other)))

    def __rpow__(self, other: int) -> Integer:
        return self._of(self._operand(other).power(self._value))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Integer:
        return 0 - self

    def __bool__(self) -> bool:
        return self._value.machine_word() != 0

    def __eq__(self, other: object) -> bool:
        return self._value.compare(self._operand(other)) == 0 if isinstance(other, Integer | int) else NotImplemented

    def __lt__(self, other: Integer | int) -> bool:
        return self._value.compare(self._operand(other)) < 0

    __hash__ = None  # type: ignore[assignment]

    def draw(self) -> Circuit:
        return Circuit(_native.Group.numbers(self.base).ask("draw", self.text, native_options({}))[0])


def is_machine_word(value: int) -> bool:
    return value.bit_length() < 64


def plainest(value: _native.Integer) -> int | Integer:
    """An int if it has at most 1000 digits."""
    word = value.machine_word()
    if word is not None:
        return word
    return text_to_int(value.text()) if re.fullmatch(r"-?\d+", value.text()) else Integer._of(value)


def number_text(value: Integer | int) -> str:
    return value.text if isinstance(value, Integer) else int_to_text(value.__index__())


def calc(expression: str | int, base: int = 2) -> Integer | bool:
    """The value of an integer expression, or the truth of a comparison."""
    query = expression if isinstance(expression, str) else int_to_text(expression)
    answer = _native.Group.numbers(base).ask("calc", query, native_options({}))[0]
    return answer == "true" if answer in ("true", "false") else Integer(answer, base)


def tower(n: int, base: int = 2) -> Integer:
    """tower(0) is 1, and tower(n + 1) is base ** tower(n)."""
    return Integer(f"tower({int_to_text(n)})", base)


def ackermann(word: str) -> Answer:
    """`invalid`, `negative`, `zero` or `positive`, with the failing letter or the value if it is short."""
    return Answer(*_native.Group.ackermann().ask("ackermann", word, native_options({})))
