"""The value of a call whose arguments are known as far as they can be."""

from __future__ import annotations

import functools
from collections import defaultdict
from dataclasses import replace

from .._shared.attributes import Doubts
from . import dagify, definitions, vocabulary
from .fits import Fit
from .values import (
    UNKNOWN,
    Cast,
    DefinedRole,
    Definition,
    Formula,
    Function,
    Item,
    Items,
    Makes,
    Product,
    Text,
    Value,
    Version,
    items_of,
    matched,
    string_in,
)
from .variables import Variables
from .vectors import Vectors

_EDGE_COLUMNS = {"name", "to", "direction"}  # in ggdag's table of a graph
_MODEL_PARAMETERS = {"model", "add"}  # of lavaan's `update`


class Calls:
    """Follows the calls of one file. `doubts` are those that may concern any of its graphs."""

    def __init__(self, variables: Variables) -> None:
        self.doubts = Doubts()
        self.of_text: dict[Text, Version] = {}
        self.graph_work = 0  # counts the calls that define or change a graph
        self.unread: dict[int, str] = {}  # by line, what makes a graph that ciflyc does not read
        self._variables = variables
        self._fits: dict[Text, list[Fit]] = defaultdict(list)
        self._vectors = Vectors()
        self._fitted: dict[Items, Value] = {}

    def value(self, function: str, arguments: list[Item], line: int) -> Value:
        own = self._variables.get(function)
        if isinstance(own, Function):
            makes = Makes.GRAPH if own.makes_graphs else Makes.ANYTHING
            result = own.result or _product(function, arguments, line, makes)
            if result is UNKNOWN and own.makes_graphs and not self._variables.in_function:
                self._variables.side_graphs[line] = function
            return result
        return (
            self._vector(function, arguments, line)
            or self._definition(function, arguments, line)
            or self._change(function, arguments, line)
            or self._other(function, arguments, line)
        )

    def set_part(self, function: str, target: Value, value: Value, line: int) -> Value:
        """Return what `function(target) <- value` makes of the target."""
        if role := vocabulary.ROLE_FUNCTIONS.get(function):
            return self._cast(target, role, value, line)
        if function in vocabulary.COSMETIC_SETTERS:
            return target
        if not isinstance(target, Version):
            return UNKNOWN
        if function == "label":
            return replace(target, labels=value)
        problem = f"ciflyc cannot follow this assignment to `{function}` of the graph"
        return target.doubting(line, problem)

    def from_text(self, maker: str, format: str, text: Value, line: int) -> Value:
        """Return the graph of a text. A text that several calls take is one graph."""
        if not isinstance(text, Text):
            return self.computed(maker, line)
        if text not in self.of_text:
            if format == "lavaan":
                definition = definitions.of_fitted(maker, text, self._fits[text])
            else:
                definition = definitions.of_text(maker, format, text)
            self.of_text[text] = self._new(definition)
            for name in self._variables.text_names.get(text, ()):
                self._variables.alias(self.of_text[text].definition, name)
        return self.of_text[text]

    def computed(self, maker: str, line: int) -> Value:
        self.graph_work += 1
        if self._variables.in_function:  # A helper defines no graph; its callers have the texts.
            return UNKNOWN
        if maker in vocabulary.FITS:  # It may well be one of the strings that are found anyway.
            problem = f"`{maker}` gets a computed model, which may differ from what is read"
            self.doubts.add("fit", f"line {line}: {problem}")
            return UNKNOWN
        return self._new(definitions.unreadable(maker, line, f"`{maker}` gets a computed value"))

    def unpacked(self, arguments: Value) -> list[Item]:
        """Return the arguments that `do.call` gets as a list."""
        items = items_of(arguments)
        return list(items) if self._vectors.affords(len(items)) else [Item(None, UNKNOWN)]

    def _new(self, definition: Definition, labels: Value = UNKNOWN) -> Version:
        self.graph_work += 1
        return self._variables.note(Version(definition, labels=labels))

    def _vector(self, function: str, arguments: list[Item], line: int) -> Value | None:
        if function in ("c", "list", "lst"):
            for name, value in arguments:
                if name and isinstance(value, Version):
                    self._variables.alias(value.definition, name)
        if function in ("c", "union", "append"):
            return self._vectors.joined(arguments)
        if function in ("list", "lst"):
            return Items(tuple(arguments))
        if function in ("paste", "paste0", "str_c"):
            return self._vectors.pasted(arguments, " " if function == "paste" else "", line)
        return None

    def _definition(self, function: str, arguments: list[Item], line: int) -> Value | None:
        if function in vocabulary.BY_FORMULAS:
            has_formula = any(isinstance(value, Formula) for _, value in arguments)
            is_of_fit = function == "check_dag" and bool(arguments)  # It takes a regression too.
            if (self._variables.in_function or is_of_fit) and not has_formula:
                return self.computed(function, line)
            read = functools.partial(dagify.read, function, arguments, line)
            labels = dict(arguments).get("labels", UNKNOWN)
            return self._new(Definition(function, line, read), labels)
        if function in vocabulary.BY_TEXT:
            format, parameter = vocabulary.BY_TEXT[function]
            (text,) = matched(arguments, parameter)
            if isinstance(text, Version | Product):
                return text
            return self.from_text(function, format, text, line)
        if function in vocabulary.FITS:
            return self._fit(function, arguments, line)
        if function == "dag" and arguments:  # ggdag's, which takes DAGitty's statements
            text = self._vectors.collapsed(self._vectors.joined(arguments), "\n", line)
            return self.from_text(function, "dagitty", text, line)
        if function in vocabulary.FROM_ELSEWHERE:
            reason = f"`{function}` fetches or computes its graph"
            return self._new(definitions.unreadable(function, line, reason))
        return None

    def _fit(self, function: str, arguments: list[Item], line: int) -> Value:
        (model,) = matched(arguments, "model")
        if isinstance(model, Product):  # a table of parameters, or an earlier fit
            return model
        if isinstance(model, Items):  # lavaan takes the lines of a model as a vector too
            if model not in self._fitted:
                self._fitted[model] = self._vectors.collapsed(model, "\n", line)
            model = self._fitted[model]
        if isinstance(model, Text):
            self._fits[model].append(Fit(line, dict(arguments)))
        graph = self.from_text(function, "lavaan", model, line)
        return Product(graph, function, line, Makes.VIEW) if isinstance(graph, Version) else graph

    def _change(self, function: str, arguments: list[Item], line: int) -> Value | None:
        if function == "setVariableStatus":
            target, status, nodes = matched(arguments, "x", "status", "value")
            if role := vocabulary.STATUSES.get(string_in(status) or ""):
                return self._cast(target, role, nodes, line)
            self.graph_work += 1
            return _product(function, [Item(None, target)], line, Makes.GRAPH)
        if function in vocabulary.ADJUSTING:
            target, nodes = matched(arguments, ".tdy_dag", "var")
            return self._cast(target, "adjusted", nodes, line)
        if function.endswith("<-"):
            target, value = matched(arguments, "x", "value")
            return self.set_part(function.removesuffix("<-"), target, value, line)
        if function == "dag_label":
            target, labels = matched(arguments, ".tdy_dag", "labels")
            return target if labels is UNKNOWN else self.set_part("label", target, labels, line)
        return None

    def _cast(self, target: Value, role: str, value: Value, line: int) -> Value:
        self.graph_work += 1
        graph = self._as_graph(target, line)
        if isinstance(graph, Product):
            graph = graph.as_graph()
        if not isinstance(graph, Version):
            if not self._variables.in_function:
                problem = f"ciflyc cannot tell in which graph this sets the {role} nodes"
                self.doubts.add("target", f"line {line}: {problem}; no graph is changed")
            return UNKNOWN
        nodes = None
        items = items_of(value)
        if self._vectors.affords(len(items)):
            defined = DefinedRole(graph.definition, role)
            listed = tuple(item for item in items if item.value != defined)
            nodes = dagify.nodes_in(Items(listed))
        if nodes is None:
            return self._variables.note(graph.doubting(line, f"the {role} nodes are computed"))
        cast = Cast(role, frozenset(nodes), len(listed) < len(items), line)
        return self._variables.note(graph.with_cast(cast))

    def _as_graph(self, value: Value, line: int) -> Value:
        """DAGitty's and ggdag's functions take a graph's text in place of the graph."""
        if isinstance(value, Text) and definitions.is_dagitty(value):
            return self.from_text("dagitty", "dagitty", value, line)
        return value

    def _other(self, function: str, arguments: list[Item], line: int) -> Value:
        first = arguments[0].value if arguments else UNKNOWN
        if function == "lavaanToGraph":
            return first.source if isinstance(first, Product) else self.computed(function, line)
        if function in vocabulary.ROLE_FUNCTIONS and isinstance(first, Version):
            return self._nodes_in_role(first, vocabulary.ROLE_FUNCTIONS[function], line)
        if function in vocabulary.RUNNING and self._variables.has_graphs:
            if not self._variables.in_function:
                problem = f"`{function}` runs code that ciflyc does not see"
                self.doubts.add("hidden", f"line {line}: {problem}, which may change the graph")
        if vocabulary.UNREAD.fullmatch(function) and not isinstance(first, Version | Product):
            self.unread[line] = function
        if function == "update" and isinstance(first, Product):
            if not _MODEL_PARAMETERS.isdisjoint(dict(arguments)):
                self._variables.side_graphs[line] = function
        if vocabulary.keeps_graph(function) and _EDGE_COLUMNS.isdisjoint(dict(arguments)):
            return self._as_graph(first, line)
        makes = vocabulary.makes(function)
        if makes is not Makes.ANYTHING:
            arguments = [Item(None, self._as_graph(first, line)), *arguments[1:]]
        return _product(function, arguments, line, makes)

    def _nodes_in_role(self, graph: Version, role: str, line: int) -> Value:
        defined = Item(None, DefinedRole(graph.definition, role))
        cast = next((cast for cast in graph.casts if cast.role == role), None)
        if cast is None:
            return Items((defined,))
        if not self._vectors.affords(len(cast.nodes)):
            return UNKNOWN
        listed = tuple(Item(None, Text(node, line)) for node in sorted(cast.nodes))
        return Items((defined, *listed) if cast.keeps_defined else listed)


def _product(function: str, arguments: list[Item], line: int, makes: Makes) -> Value:
    """Return the result of a function that is not followed."""
    for _, value in arguments:
        if isinstance(value, Version):
            return Product(value, function or "a function", line, makes)
        if isinstance(value, Product) and value.makes is not Makes.VIEW:
            return Product(value.source, value.function, value.line, makes)
    return UNKNOWN
