"""The runtime's errors, and the wording that their messages share."""

from collections.abc import Collection, Iterable
from itertools import islice


class GraphError(ValueError):
    """A graph or a node set cannot be used as given. The message names the cause."""


class NotCompilable(Exception):
    """The jit engine must leave some code to Python. The message names the cause."""


def brief(value: object) -> str:
    """Return `repr(value)`, cut to fit in a message."""
    text = repr(value)
    return text if len(text) <= 80 else text[:77] + "..."


def type_name(value: object) -> str:
    """Name the type with its package, since vendored packages each have a Graph of their own."""
    package = type(value).__module__.partition("._")[0]
    return f"{package}.{type(value).__name__}".removeprefix("builtins.")


def listing(items: Collection[object], most: int = 8) -> str:
    """Name the first few items and count the rest."""
    return with_the_rest(list(map(brief, islice(items, most))), len(items))


def with_the_rest(shown: Collection[str], total: int) -> str:
    """Join the texts of the first few of `total` items, and count those that are not shown."""
    more = f" and {total - len(shown)} more" if total > len(shown) else ""
    return ", ".join(shown) + more


def number_of(count: int, singular: str, plural: str = "") -> str:
    """Return a text such as "1 node" or "3 nodes"."""
    return f"{count} {singular if count == 1 else plural or singular + 's'}"


def near_match(wrong: object, known: Iterable[object]) -> str:
    """Return "; did you mean ...?" if something known is spelled like `wrong`, or else "".

    A number is never guessed, since 11 is no misspelling of 1.
    """
    from difflib import get_close_matches

    # Without these limits, a typo on a huge graph would cost more time than the query.
    spellings = {str(item)[:100].casefold(): item for item in islice(known, 20_000)}
    text = str(wrong)[:100].casefold()
    matches = get_close_matches(text, spellings, n=1)
    if not matches or _is_numeric(text) or _is_numeric(matches[0]):
        return ""
    return f"; did you mean {brief(spellings[matches[0]])}?"


def _is_numeric(text: str) -> bool:
    """Return whether a name is made of numbers, as 11, -0.5 and (1, 2) are."""
    return any(map(str.isdigit, text)) and not any(map(str.isalpha, text))
