"""What groups and numbers share: answers, options, drawings, and values as text."""

import decimal
import shutil
import subprocess
from dataclasses import dataclass
from typing import NamedTuple, TypedDict

from . import _native


class Answer(NamedTuple):
    """One printed line: its first word and the rest."""

    verdict: str
    detail: str


class Options(TypedDict, total=False):
    """As on the command line."""

    engine: str
    threads: int
    leaf_size: int
    time_limit: float | None
    tietze: bool
    blank_is_identity: bool
    explain: bool
    cross_check: bool


def native_options(options: Options) -> _native.Options:
    result = _native.Options()
    for name, value in options.items():
        if name not in Options.__annotations__:
            raise TypeError(f"there is no option {name!r}")
        setattr(result, name, value)
    return result


@dataclass(frozen=True)
class Circuit:
    """A power circuit in Graphviz's DOT. A notebook draws it if `dot` is installed."""

    dot: str

    def _repr_svg_(self) -> str | None:
        if not shutil.which("dot"):
            return None
        return subprocess.run(["dot", "-Tsvg"], input=self.dot, capture_output=True, text=True, check=True).stdout


# Both go through decimal, as int refuses to convert more than a few thousand digits.
def int_to_text(value: int) -> str:
    return format(decimal.Decimal(value), "f")


def text_to_int(text: str) -> int:
    return int(decimal.Decimal(text))


def fill(template: str, *values: str) -> str:
    """A query with the values, which may have definitions in front, in place of the template's braces."""
    definitions = ""
    for number, value in enumerate(values):
        front, separator, body = value.rstrip("; \n").rpartition(";")
        definitions += f"{front}{separator}_value{number}_:={body or 1};"
    return definitions + template.format(*(f"_value{number}_" for number in range(len(values))))
