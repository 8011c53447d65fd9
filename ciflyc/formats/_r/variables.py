"""What each name in R code holds, and so which graphs the code has in the end.

R copies a graph on assignment. So each variable has its own version of a graph, and variables that
end with equal versions are one graph with several names. A graph in a list is a variable too,
with a name such as `dags$full`.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from .._shared import limits
from .values import (
    UNKNOWN,
    Definition,
    Function,
    Items,
    Key,
    Makes,
    Product,
    Text,
    Value,
    Version,
)

_LONGEST_COPIED = 50


@dataclass(frozen=True)
class Candidate:
    """One of the graphs in the code."""

    names: tuple[str, ...]
    line: int
    version: Version


@dataclass
class _Holder:
    """A variable that holds a graph. It outlasts the name, which may get another graph later."""

    name: str
    line: int
    version: Version
    changed_at: int


@dataclass
class _Scope:
    is_function: bool = False
    values: dict[str, Value | _Holder] = field(default_factory=dict)
    definitions: set[Definition] = field(default_factory=set)


def _item_name(variable: str, key: Key) -> str:
    return f"{variable}${key}" if isinstance(key, str) else f"{variable}[[{key}]]"


def _variable_in(name: str) -> str:
    """Return `dags` for `dags`, `dags$full` and `dags[[1]]`."""
    return name.partition("$")[0].partition("[")[0]


class Variables:
    def __init__(self) -> None:
        self.text_names: dict[Text, list[str]] = {}  # the strings that are assigned, or stand alone
        self.replaced_texts: dict[Text, int] = {}  # the line on which a computed value took over
        self.side_graphs: dict[int, str] = {}  # by line, the functions that compute further graphs
        self._scopes = [_Scope()]
        self._holders: list[_Holder] = []
        self._held: set[Definition] = set()
        self._latest: dict[Definition, Version] = {}
        self._aliases: dict[Definition, list[str]] = defaultdict(list)
        self._keys: dict[str, dict[Key, None]] = defaultdict(dict)  # of items that are variables
        self._set_by_functions: dict[str, int] = {}
        self._assignments = 0

    @property
    def in_function(self) -> bool:
        return any(scope.is_function for scope in self._scopes)

    @property
    def has_graphs(self) -> bool:
        return bool(self._latest)

    def get(self, name: str) -> Value | None:
        for scope in reversed(self._scopes):
            found = scope.values.get(name)
            if isinstance(found, _Holder):
                return found.version
            if found is not None:
                return UNKNOWN if name in self._set_by_functions else found
        return None

    def note(self, version: Version) -> Version:
        """Note the latest version of a graph, which counts if no variable ever holds that graph."""
        if version.definition not in self._latest:
            for scope in self._scopes:
                scope.definitions.add(version.definition)
        self._latest[version.definition] = version
        return version

    def alias(self, definition: Definition, name: str) -> None:
        """Let a name that holds no graph pick one, as that of its plot or its fit does."""
        if definition not in self._held:
            self._aliases[definition].append(name)

    def is_local(self, definition: Definition) -> bool:
        """Tell whether the graph is defined in the innermost function, or there is no function."""
        functions = [scope for scope in self._scopes if scope.is_function]
        return not functions or definition in functions[-1].definitions

    def get_item(self, variable: str, key: Key) -> Value | None:
        own = self.get(_item_name(variable, key)) if key in self._keys[variable] else None
        whole = self.get(variable)
        return own or (whole.by_key.get(key) if isinstance(whole, Items) else None)

    def assign(self, name: str, value: Value, line: int) -> None:
        self._assign_one(name, value, line)
        graphs = value.graphs if isinstance(value, Items) else {}
        if not self.in_function:
            for key in self._keys.pop(name, {}):
                if key not in graphs:
                    self._assign_one(_item_name(name, key), UNKNOWN, line)
        for key, graph in graphs.items():
            self._keys[name][key] = None
            self._assign_one(_item_name(name, key), graph, line)

    def assign_item(self, variable: str, key: Key, value: Value, line: int) -> None:
        whole = self.get(variable)
        # Copying a long list for each of its items would take quadratic time.
        if isinstance(whole, Items) and len(whole.items) <= _LONGEST_COPIED:
            self._scopes[-1].values[variable] = whole.with_item(key, value)
        else:
            self._scopes[-1].values[variable] = UNKNOWN
        self._keys[variable][key] = None
        self._assign_one(_item_name(variable, key), value, line)

    def assign_outside(self, name: str, line: int) -> None:
        """Note a function's `<<-`. It takes effect whenever the function is called."""
        self._set_by_functions.setdefault(name, line)

    def declare(self, name: str) -> None:
        """Make the name that of a parameter, which hides any variable outside the function."""
        self._scopes[-1].values[name] = UNKNOWN

    @contextmanager
    def function(self) -> Iterator[None]:
        self._scopes.append(_Scope(is_function=True))
        yield
        self._scopes.pop()

    @contextmanager
    def perhaps(self) -> Iterator[None]:
        """Follow code that may not run, or may run many times. What it changes is in doubt."""
        self._scopes.append(_Scope())
        yield
        for name, new in self._scopes.pop().values.items():
            old = self._own(name)
            if old is None:  # If the code did not run, any later use of the name would fail.
                self._scopes[-1].values[name] = new
            elif isinstance(old, _Holder) and isinstance(new, _Holder) and _holds(old, new.version):
                if new.version != old.version:
                    problem = f"`{name}` is changed by code that may not run"
                    old.version = old.version.doubting(new.changed_at, problem)
            elif isinstance(new, _Holder) or not isinstance(old, _Holder):
                self._scopes[-1].values[name] = UNKNOWN

    def candidates(self) -> list[Candidate]:
        names: dict[Version, list[str]] = defaultdict(list)
        lines: dict[Version, int] = {}
        for holder in self._holders:
            version = holder.version
            line = self._set_by_functions.get(_variable_in(holder.name))
            if line:
                version = version.doubting(line, f"a function may change `{holder.name}`")
            names[version].append(holder.name)
            lines.setdefault(version, holder.line)
        versions: dict[Definition, list[Version]] = defaultdict(list)
        for version in names:
            versions[version.definition].append(version)
        found = []
        for definition, latest in self._latest.items():
            first, *copies = versions[definition] or [latest]
            first_names = (*names[first], *self._aliases[definition])
            found.append(Candidate(first_names, definition.line, first))
            found += [Candidate(tuple(names[copy]), lines[copy], copy) for copy in copies]
        return found

    def _own(self, name: str) -> Value | _Holder | None:
        """Return what an assignment would replace. A function's assignments stay inside it."""
        for scope in reversed(self._scopes):
            if name in scope.values or scope.is_function:
                return scope.values.get(name)
        return None

    def _assign_one(self, name: str, value: Value, line: int) -> None:
        self._assignments += 1
        limits.ASSIGNMENTS.check(self._assignments)
        old = self._own(name)
        if isinstance(value, Product):
            is_only_home = value.source.definition not in self._held or _holds(old, value.source)
            if value.makes is Makes.VIEW:
                self.alias(value.source.definition, name)
            elif is_only_home:
                value = value.as_graph()
            elif value.makes is Makes.GRAPH and not self.in_function:
                self.side_graphs[value.line] = value.function
        if isinstance(value, Version):
            self._hold(name, value, line)
            return

        if isinstance(value, Text):
            self.text_names.setdefault(value, []).append(name)
        elif isinstance(old, Text):
            self.replaced_texts.setdefault(old, line)
        if isinstance(value, Function) and value.result:
            self.alias(value.result.definition, name)
        is_own_view = isinstance(value, Product) and _holds(old, value.source)
        if isinstance(old, _Holder) and not is_own_view:
            problem = f"`{name}` gets a value that ciflyc cannot follow"
            old.version = old.version.doubting(line, problem)
        self._scopes[-1].values[name] = value

    def _hold(self, name: str, version: Version, line: int) -> None:
        scope = self._scopes[-1]
        holder = scope.values.get(name)
        if isinstance(holder, _Holder) and _holds(holder, version):
            holder.version = version
            holder.changed_at = line
            return
        holder = _Holder(name, line, version, changed_at=line)
        # A change that may not happen, or that stays inside a function, makes no further graph.
        if not _holds(self._own(name), version) and self.is_local(version.definition):
            self._holders.append(holder)
            self._held.add(version.definition)
        scope.values[name] = holder


def _holds(variable: Value | _Holder | None, version: Version) -> bool:
    """Tell whether the variable holds some version of the same graph."""
    return isinstance(variable, _Holder) and variable.version.definition is version.definition
