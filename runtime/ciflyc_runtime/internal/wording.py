"""The wording that all messages share."""

from .._core.errors import brief, listing, near_match, number_of, type_name, with_the_rest

__all__ = ["brief", "listing", "near_match", "number_of", "type_name", "with_the_rest"]
