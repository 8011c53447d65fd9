"""Changes to what Griffe reads from the source code, before mkdocstrings shows it."""

import re

import griffe

# As in doctest, an example runs from its first prompt to the next blank line.
_EXAMPLE = re.compile(r"^>>> .*(?:\n.+)*", re.MULTILINE)


class FencedExamples(griffe.Extension):
    """Makes code blocks of the examples. Markdown would read `>>>` as a quotation."""

    def on_instance(self, *, obj: griffe.Object, **_: object) -> None:
        if obj.docstring:
            obj.docstring.value = _EXAMPLE.sub(r"```pycon\n\g<0>\n```", obj.docstring.value)


class PublicFields(griffe.Extension):
    """Lets the signature of a named tuple or a dataclass show just its public fields."""

    def on_class(self, *, cls: griffe.Class, **_: object) -> None:
        if "NamedTuple" in map(str, cls.bases):
            fields = [
                griffe.Parameter(
                    name,
                    annotation=member.annotation,
                    kind=griffe.ParameterKind.positional_or_keyword,
                    default=member.value,
                )
                for name, member in cls.attributes.items()
                if "property" not in member.labels
            ]
            parameters = griffe.Parameters(griffe.Parameter("self"), *fields)
            cls.set_member("__init__", griffe.Function("__init__", parameters=parameters))
        if init := cls.members.get("__init__"):
            public = (p for p in init.parameters if not p.name.startswith("_"))
            init.parameters = griffe.Parameters(*public)
