"""The sections of a report: the order in which they are found, and that in which they are shown.

To add one, write a `Section` with a `title`, name it in both functions here,
and give `Report` its fields.
"""

from __future__ import annotations

from ..question import Question
from .adjustment import Adjustment
from .assumed import Assumed
from .base import Section
from .conclusion import Conclusion
from .effects import PossibleEffects
from .implications import Implications
from .open_paths import OpenPaths
from .other_methods import OtherMethods
from .overview import Overview


def find_sections(q: Question, most: int) -> list[Section]:
    """Return the sections, each with at `most` so many sets, paths or implications."""
    overview = Overview.find(q)
    adjustment = Adjustment.find(q, overview, most)
    other_methods = OtherMethods.find(q, overview, adjustment, most)
    return [
        overview,
        adjustment,
        other_methods,
        Conclusion.find(overview, adjustment, other_methods),
        PossibleEffects.find(q, overview, adjustment, most),
        OpenPaths.find(q, overview, adjustment, most),
        Assumed.find(q, overview, adjustment),
        Implications.find(q, overview, most),
    ]


def sections_of(report: object) -> list[Section]:
    """Return the sections of a `Report`, one for each paragraph.

    They are read from its fields, since a stored report has no more, and users may change them.
    """
    overview = Overview.read(report)
    adjustment = Adjustment.read(report, overview=overview)
    return [
        Conclusion.read(report, overview=overview, adjustment=adjustment),
        adjustment,
        PossibleEffects.read(report, adjustment=adjustment),
        OtherMethods.read(report, adjustment=adjustment),
        OpenPaths.read(report, adjustment=adjustment),
        Assumed.read(report),
        Implications.read(report, overview=overview),
    ]
