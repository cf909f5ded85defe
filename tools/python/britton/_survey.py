"""Many groups in one call."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Unpack, cast

from . import _native
from ._common import Limits, native_options, stand_in_for


class Survey(NamedTuple):
    """A row of `britton survey`, as it is printed. After the order "error", only the detail is set."""

    order: str
    abelianisation: str
    hyperbolic: str
    method: str
    detail: str


def _text(group: str | Iterable[Sequence[int]]) -> str:
    if isinstance(group, str):
        return group
    return str([[number.__index__() for number in relator] for relator in group])


def survey(
    groups: Iterable[str | Iterable[Sequence[int]]],
    *,
    threads: int = 0,
    time_limit: float | None = None,
    **limits: Unpack[Limits],
) -> list[Survey]:
    """One row for each group, over all cores. A group is text, or its relators as Tietze lists.

    One string has a group on each line that is not blank or a comment. The limits hold for each group.
    """
    if isinstance(groups, str):
        groups = [line for line in groups.splitlines() if line.partition("#")[0].strip()]
    options = native_options({"threads": threads, "time_limit": time_limit, "tietze": True})
    stand_in = cast(_native.Group, stand_in_for("survey", 2, limits))
    return [Survey(*row) for row in stand_in.survey([_text(group) for group in groups], options)]
