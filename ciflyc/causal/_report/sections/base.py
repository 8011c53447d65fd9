"""What every section of a report can do."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any, ClassVar, TypeVar

from ciflyc_runtime import Walk

from .markup import prose
from .wording import Wording

# A usual report has so many sets, paths and implications.
USUAL_LENGTH = 5

_Self = TypeVar("_Self", bound="Section")


@dataclass(frozen=True)
class Evidence:
    """The nodes or the walk that a picture marks, and a sentence that says what they are."""

    marked: Walk | list[Any] | None
    legend: str


@dataclass(frozen=True)
class Section(ABC):
    """One part of a report. A subclass also has the class method `find`, which works it out.

    Each field is either a field of `Report`, which describes it, or an earlier section on which the
    wording depends. `title` is the section's heading in Markdown.
    """

    title: ClassVar[str]

    @classmethod
    def read(cls: type[_Self], report: object, **earlier: Section) -> _Self:
        names = [each.name for each in fields(cls) if each.name not in earlier]
        return cls(**{name: getattr(report, name) for name in names}, **earlier)

    def data(self) -> dict[str, Any]:
        """Return the fields that this section gives to the report."""
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        return {name: value for name, value in values.items() if not isinstance(value, Section)}

    @abstractmethod
    def lines(self, say: Wording) -> Iterator[str]:
        """Yield the sentences, not yet wrapped. A section with nothing to say yields none."""

    def markdown(self, say: Wording) -> Iterator[str]:
        """Yield blocks of Markdown. By default they are the `lines`, with indents as lists."""
        return prose(self.lines(say))

    def sources(self) -> Iterator[str]:
        """Yield the publication of each criterion that the section has used."""
        yield from ()

    def evidence(self, say: Wording) -> Evidence | None:
        """Return what a picture should mark, unless a later section has something too."""
        return None


def walk_as_data(walk: Walk) -> dict[str, list[Any]]:
    return {"nodes": list(walk.nodes), "edges": list(walk.edges)}
