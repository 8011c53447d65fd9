"""Follows R's statements in their order: assignments, pipes, branches and functions."""

from __future__ import annotations

from contextlib import nullcontext

from . import vocabulary
from .calls import Calls
from .chunks import Chunk
from .syntax import (
    Argument,
    Call,
    Chain,
    Expression,
    Mistake,
    Name,
    Number,
    String,
    operation,
    plain_name,
    statements,
)
from .tokens import NotCode
from .values import (
    UNKNOWN,
    Formula,
    Function,
    Item,
    Items,
    Key,
    Logical,
    Product,
    Text,
    Value,
    Version,
    items_of,
    matched,
    string_in,
)
from .variables import Variables

_ASSIGNING = ("<-", "=", "<<-")
_CONSTRUCTS = ("if", "for", "while", "repeat")
_LOGICALS = {
    "TRUE": Logical(True),
    "T": Logical(True),
    "FALSE": Logical(False),
    "F": Logical(False),
}
_PLACEHOLDERS = (".", "_")  # for the value that is piped in


class Script:
    """The state of one file's code, after the chunks that were followed so far."""

    def __init__(self) -> None:
        self.variables = Variables()
        self.calls = Calls(self.variables)

    def follow(self, chunk: Chunk) -> None:
        if chunk.language == "dot":
            text = Text(chunk.code, chunk.line, keeps_lines=True)
            self.variables.text_names[text] = [chunk.label] if chunk.label else []
            self.calls.from_text("dot", "dot", text, chunk.line)
        elif chunk.language == "r":
            if chunk.includes_file and self.variables.has_graphs:
                problem = "the chunk takes code from a file, which may change the graph"
                self.calls.doubts.add("hidden", f"line {chunk.line - 1}: {problem}")
            with nullcontext() if chunk.is_run else self.variables.perhaps():
                for statement in statements(chunk.code, chunk.line):
                    if isinstance(statement, Mistake):
                        self._skip(statement, chunk.is_run)
                    else:
                        self._follow_statement(statement)

    def _skip(self, mistake: Mistake, is_run: bool) -> None:
        is_about_graphs = bool(vocabulary.ABOUT_GRAPHS.search(mistake.code))
        if is_about_graphs and is_run:
            raise NotCode(f"line {mistake.line}: this is not valid R: {mistake.problem}")
        if is_about_graphs or is_run:
            doubt = f"a statement that is not valid R is skipped: {mistake.problem}"
            self.calls.doubts.add("syntax", f"line {mistake.line}: {doubt}")

    def _follow_statement(self, statement: Expression) -> None:
        value = self._value(statement)
        if isinstance(value, Text):
            self.variables.text_names.setdefault(value, [])
        elif isinstance(value, Items) and operation(statement)[0] in ("list", "c"):
            for name, item in value.items:
                if isinstance(item, Text):
                    self.variables.text_names.setdefault(item, [name] if name else [])

    def _value(self, expression: Expression | None) -> Value:
        match expression:
            case String(text, line, keeps_lines):
                return Text(text, line, keeps_lines)
            case Name("NULL"):
                return Items()
            case Name(name):
                return self.variables.get(name) or _LOGICALS.get(name) or UNKNOWN
            case Chain():
                return self._chain(expression)
            case Call():
                return self._construct(expression) or self._call(expression)
        return UNKNOWN

    def _perhaps(self, expression: Expression | None) -> Value:
        with self.variables.perhaps():
            return self._value(expression)

    def _construct(self, call: Call) -> Value | None:
        """Follow a call whose arguments are more than values. Return None for any other."""
        function, operands = operation(call)
        match function, operands:
            case _, [target, source] if function in _ASSIGNING:
                value = self._value(source)
                self._assign(target, value, call.line, is_outside=function == "<<-")
                return value
            case "{" | "(", _:
                values = [self._value(operand) for operand in operands]
                return values[-1] if values else Items()
            case "~", [right] if right:
                return Formula(None, right, call.line)
            case "function", [*_, body]:
                return self._function(call.arguments[:-1], body)
            case "for", [Name(variable), values, body]:
                self._value(values)
                with self.variables.perhaps():
                    self.variables.assign(variable, UNKNOWN, call.line)
                    self._value(body)
                return UNKNOWN
            case _, _ if function in _CONSTRUCTS:
                for operand in operands:
                    self._perhaps(operand)
                return UNKNOWN
            case "$" | "[[", [whole, _]:
                key = self._key(call)
                item = key and self.variables.get_item(plain_name(whole), key)
                return item or self.calls.value(
                    function, [Item(None, self._value(whole))], call.line
                )
            case "character", [] | [Number("0" | "0L")]:
                return Items()
        return None

    def _function(self, parameters: tuple[Argument, ...], body: Expression | None) -> Function:
        """Follow a function's body once, where it is defined, with its parameters unknown."""
        work_before = self.calls.graph_work
        with self.variables.function():
            for name, default in parameters:
                self._value(default)
                self.variables.declare(name or "")
            result = self._value(body)
            graph = None
            if isinstance(result, Version) and self.variables.is_local(result.definition):
                graph = result
        return Function(graph, makes_graphs=self.calls.graph_work > work_before)

    def _chain(self, chain: Chain) -> Value:
        first_operator, second = chain.links[0]
        if first_operator == "~":
            return Formula(chain.first, second, chain.line) if len(chain.links) == 1 else UNKNOWN
        value = self._value(chain.first)
        for operator, operand in chain.links:
            if operator in vocabulary.PIPES:
                result = self._piped(value, operand)
                value = value if operator == "%T>%" else result
                continue
            if vocabulary.EDGE_OPERATOR.fullmatch(operator):
                self.calls.unread.setdefault(chain.line, operator)
            if operator in ("&&", "||"):
                self._perhaps(operand)
            else:
                self._value(operand)
            if not (operator == "+" and isinstance(value, Product)):  # a plot gains a layer
                value = UNKNOWN
        if first_operator == "%<>%":
            self._assign(chain.first, value, chain.line)
        return value

    def _piped(self, value: Value, step: Expression) -> Value:
        if plain_name(step):  # magrittr needs no parentheses
            step = Call(step, (), step.line)
        if isinstance(step, Call) and operation(step)[0] not in ("{", "(", "function"):
            return self._call(step, piped=value)
        with self.variables.function():
            self.variables.assign(".", value, step.line)
            self._value(step)
        return self.calls.value("", [Item(None, value)], step.line)

    def _call(self, call: Call, piped: Value | None = None) -> Value:
        function, operands = operation(call)
        if not function:
            self._value(call.function)
        arguments = [
            Item(name, piped if piped and _is_placeholder(operand) else self._argument(operand))
            for name, operand in call.arguments
            if operand is not None
        ]
        if piped and not any(map(_is_placeholder, operands)):
            arguments.insert(0, Item(None, piped))

        if function == "assign":
            return self._assign_by_call(arguments, call.line)
        if function == "do.call" and operands and plain_name(operands[0]) in vocabulary.MAKERS:
            function = plain_name(operands[0])
            arguments = self.calls.unpacked(matched(arguments, "what", "args")[1])
        elif function in vocabulary.MAPPING:
            for maker in map(plain_name, operands):
                if maker in vocabulary.MAKERS and self.variables.get(maker) is None:
                    return self.calls.computed(maker, call.line)
        return self.calls.value(function, arguments, call.line)

    def _argument(self, operand: Expression) -> Value:
        """R evaluates an argument only if the function asks for it, and maybe in another scope."""
        if operation(operand)[0] in ("{", *_ASSIGNING):
            return self._perhaps(operand)
        return self._value(operand)

    def _assign_by_call(self, arguments: list[Item], line: int) -> Value:
        target, value = matched(arguments, "x", "value")
        name = string_in(target)
        if name is not None:
            self._assign(Name(name, line), value, line, is_outside=len(arguments) > 2)
        elif self.variables.has_graphs:
            doubt = "`assign` gets a computed name, and may change the graph"
            self.calls.doubts.add("hidden", f"line {line}: {doubt}")
        return value

    def _assign(
        self, target: Expression | None, value: Value, line: int, is_outside: bool = False
    ) -> None:
        """Follow `target <- value`. As in R, `f(d) <- v` gives d the value of `f<-`(d, v)."""
        is_deferred = is_outside and self.variables.in_function
        if isinstance(target, Name | String):
            if is_deferred:
                self.variables.assign_outside(target.text, line)
            else:
                self.variables.assign(target.text, value, line)
            return
        function, operands = operation(target)
        if not operands:
            return
        whole = self._value(operands[0])
        key = self._key(target)
        if key and not is_deferred and not isinstance(whole, Version | Text):
            self.variables.assign_item(plain_name(operands[0]), key, value, line)
        elif function not in vocabulary.COSMETIC_SETTERS:
            changed = self.calls.set_part(function, whole, value, line)
            self._assign(operands[0], changed, line, is_outside)

    def _key(self, expression: Expression | None) -> Key | None:
        """Return which item of a variable this is: `dags$a`, `dags[["a"]]` or `dags[[1]]`."""
        match operation(expression):
            case "$", [Name(), Name(key) | String(key)]:
                return key
            case "[[", [Name(variable), Number(digits)] if digits.isdigit() and len(digits) < 9:
                number = int(digits)
                items = items_of(self.variables.get(variable) or UNKNOWN)
                name = items[number - 1].name if 0 < number <= len(items) else None
                return name or number
            case "[[", [Name(), Name() | String() as index]:
                return string_in(self._value(index))
        return None


def _is_placeholder(operand: Expression | None) -> bool:
    return isinstance(operand, Name) and operand.text in _PLACEHOLDERS
