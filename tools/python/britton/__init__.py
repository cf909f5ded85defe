"""The word problem in groups whose answers cannot be written out.

>>> group("G(1,2)").is_trivial("taTAA")
True
"""

from ._common import Answer, Circuit
from ._groups import Element, Group, group
from ._native import Error, Unknown
from ._numbers import Integer, ackermann, calc, tower
from ._survey import Survey, survey

__all__ = [
    "Answer",
    "Circuit",
    "Element",
    "Error",
    "Group",
    "Integer",
    "Survey",
    "Unknown",
    "ackermann",
    "calc",
    "group",
    "survey",
    "tower",
]
