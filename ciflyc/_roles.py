"""The five roles of a node, and the words that people and tools have for them.

`ciflyc.causal` and every reader and writer in `ciflyc.formats` ask here what a word means.
"""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Mapping
from functools import lru_cache

from ciflyc_runtime.internal.wording import brief

from ._warnings import warn

ROLES = ("exposure", "outcome", "latent", "adjusted", "selected")

LATENT_WORDS = ("latent", "unobserved", "unobservable", "unmeasured", "hidden")
OBSERVED_WORDS = ("observed", "observable", "measured")

_WORDS = {**{role: role for role in ROLES}, **dict.fromkeys(LATENT_WORDS, "latent")}
_HINTS = {**_WORDS, "selection": "selected", "conditioned": "adjusted"}
_MISSING_WORDS = ("missing", "missingnes", "partlyobserved", "partiallyobserved")  # as stems
_PADDED = re.compile(r"(?:is)?(.*?)(?:variable|var|node|confounder)?s?")


def canonical_roles(roles: Mapping[str, Iterable[Hashable]]) -> dict[str, frozenset[Hashable]]:
    """Return a graph's roles with each usual one under its usual name. Warn of near misses.

    >>> canonical_roles({"Latents": ["u"], "mine": ["v"]})
    {'latent': frozenset({'u'}), 'mine': frozenset({'v'})}
    """
    merged: dict[str, frozenset[Hashable]] = {}
    for word, nodes in roles.items():
        role = role_named(str(word))
        if role is None and stem(str(word)) in _MISSING_WORDS:
            warn(
                f"the role {brief(word)} has no meaning to ciflyc; for partly observed variables, "
                "pass missing= to complete_cases or report, or use the option --missing"
            )
        elif role is None and (meant := role_resembling(str(word))):
            warn(f"the role {brief(word)} has no meaning to ciflyc; did you mean {meant!r}?")
        merged[role or word] = merged.get(role or word, frozenset()).union(nodes)
    return merged


def role_named(word: str) -> str | None:
    """Return the role that the word names beyond doubt, as `Latents` and `is_hidden` do."""
    return _WORDS.get(stem(word))


def role_resembling(word: str) -> str | None:
    """Return the role that the word was probably meant for, as with `latnet` and `unobs`."""
    if stem(word) in OBSERVED_WORDS:  # two letters away from their opposites
        return None
    if any(latent in stem(word) for latent in LATENT_WORDS):
        return "latent"
    return _HINTS.get(nearest(stem(word), tuple(_HINTS)))


@lru_cache(maxsize=1024)
def stem(word: str) -> str:
    """Drop case, separators, a plural, and padding such as `is_` and `_variable`."""
    found = _PADDED.fullmatch(re.sub(r"[\W_]", "", word[:100].lower()))
    return found[1] if found else ""


@lru_cache(maxsize=1024)
def nearest(word: str, known: tuple[str, ...]) -> str:
    """Return the known word of which this one is a misspelling or the beginning, or else ""."""
    from difflib import get_close_matches

    rivals = [other for other in known if len(word) >= 4 and other[0] == word[0]]
    begun = [other for other in rivals if other.startswith(word)]
    return (begun or get_close_matches(word, rivals, n=1, cutoff=0.8) or [""])[0]
