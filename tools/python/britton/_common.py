"""What groups and numbers share: answers, options, drawings, pickles, and values as text."""

import decimal
import math
import shutil
import subprocess
from dataclasses import dataclass
from typing import Any, NamedTuple, TypedDict, cast

from . import _native


class Answer(NamedTuple):
    """One printed line: its first word and the rest."""

    verdict: str
    detail: str


class Options(TypedDict, total=False):
    """As on the command line."""

    engine: str
    devices: str
    threads: int
    leaf_size: int
    time_limit: float | None
    tietze: bool
    blank_is_identity: bool
    explain: bool
    cross_check: bool


class Limits(TypedDict, total=False):
    """As on the command line."""

    max_line_length: int
    max_nesting: int
    max_digits: int
    max_circuit: int
    max_reduced_length: int
    max_search: int
    max_states: int
    search_time: float


def with_limits(subject: _native.Group, limits: Limits) -> _native.Group:
    """Applies those that hold for queries."""
    for name, value in cast(dict[str, int], limits).items():
        if name not in ("max_search", "max_states", "search_time"):
            subject = subject.with_limit(name.replace("_", "-"), value)
    return subject


def _search_limits(limits: Limits) -> tuple[int, int, float]:
    if unknown := limits.keys() - Limits.__annotations__:
        raise TypeError(f"there is no limit {min(unknown)!r}")
    return limits.get("max_search", 0), limits.get("max_states", 0), limits.get("search_time", math.inf)


def native_group(spelling: str | bytes, structure: str, limits: Limits) -> _native.Group:
    text = spelling.encode() if isinstance(spelling, str) else spelling
    return with_limits(_native.Group(text, structure, *_search_limits(limits)), limits)


def stand_in_for(command: str, base: int, limits: Limits) -> _native.Group | None:
    """What a command works in, if that is not one group."""
    found = _native.Group.stand_in_for(command, base, *_search_limits(limits))
    return None if found is None else with_limits(found, limits)


def native_options(options: Options) -> _native.Options:
    result = _native.Options()
    for name, value in options.items():
        if name not in Options.__annotations__:
            raise TypeError(f"there is no option {name!r}")
        if name != "devices":
            setattr(result, name, value)
    if "devices" in options:
        result.engine += f":{options['devices']}"
    return result


PICKLE_FORMAT = 1


def check_pickle(state: dict[str, Any]) -> None:
    """The state of the first release's integers has no number, and is format 1."""
    if state.get("format", 1) > PICKLE_FORMAT:
        raise _native.Error(f"this pickle has format {state['format']}, and needs a later release of britton")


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
