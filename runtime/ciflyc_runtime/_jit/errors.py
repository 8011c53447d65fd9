"""The engine's own error. `NotCompilable` stays in the core, where stored pickles look for it."""

from .._core.errors import NotCompilable


class CannotRun(NotCompilable):
    """This process can run no machine code at all, so no table is at fault."""
