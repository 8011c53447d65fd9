"""Why a set is valid or not, in the user's node names."""

from dataclasses import dataclass, field

from ciflyc_primitives import possible_descendants
from ciflyc_runtime import Walk
from ciflyc_runtime.internal.wording import with_the_rest

from .._pickles import public_in
from ._model import Indices, Model

_NAMES_SHOWN = 8
# The first edges with which a possibly causal path leaves the effect open to doubt.
_DOUBTS = {
    "---": "an undirected edge",
    "-->": "an invisible edge, which may hide confounding",
    "o->": "an edge with a circle, which may be an arrowhead",
    "o-o": "an edge with a circle, which may be an arrowhead",
}


@public_in("ciflyc.causal")
@dataclass(frozen=True)
class Explanation:
    """A verdict on a set of nodes, together with its reason.

    `valid` says whether the set is valid. `reason` names the first condition that fails, or says
    why the set is valid. `walk` is a walk that shows the failure. `walk` is None if the set is
    valid, if the set holds a latent node, or if the failure is that no walk exists.

    In an `if`, an explanation is true when the set is valid. It prints as a sentence.
    """

    valid: bool
    reason: str
    walk: Walk | None
    _claim: str = field(repr=False)

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        return f"{self._claim}: {self.reason}."


@dataclass(frozen=True)
class Verdict:
    """Words the answer to: is `candidate`, given `given`, a valid `noun` for X and Y?"""

    m: Model
    noun: str
    X: Indices
    Y: Indices
    candidate: Indices
    given: Indices = frozenset()
    effect: str = "effect"
    proviso: str = ""

    def yes(self, reason: str) -> Explanation:
        return Explanation(True, reason, None, self._claim("is"))

    def no(self, reason: str, walk: Walk | None = None, **nodes: Indices) -> Explanation:
        """Fill in `reason`, whose fields are {walk}, {x}, {y} and the names of `nodes`."""
        shown = None if walk is None else self.m.labelled(walk)
        names = {key: self._name(each) for key, each in dict(nodes, x=self.X, y=self.Y).items()}
        return Explanation(False, reason.format(walk=shown, **names), shown, self._claim("is not"))

    def not_amenable(self, path: Walk) -> Explanation:
        doubt = _DOUBTS[path.edges[0]]
        if path.edges[0] == "-->" and self.m.labelled(path).edges[0] != "-->":
            doubt = "an edge that is invisible even as -->, and so may hide confounding"
        begins = f"the {self.m.causal_path} {{walk}} begins with {doubt}"
        return self.no(f"{begins} (the graph is not amenable)", path)

    def selected(self, walk: Walk) -> Explanation:
        if not walk.edges:
            return self.no("{walk} is itself selected", walk)
        return self.no("selection depends on the outcome by the open walk {walk}", walk)

    def latent(self, hidden: Indices) -> Explanation:
        return self.no("{v} is latent", v={min(hidden)})

    def forbidden(self, barred: Indices, C: Indices) -> Explanation:
        """Show how one of these forbidden nodes comes from the causal nodes C."""
        g = self.m.adjustment_graph
        X = self.X
        path = self.m.causal_path
        down = possible_descendants.walk(g, barred, X=C)
        assert down
        c = {down.nodes[0]}
        v = {down.nodes[-1]}
        if c == v:
            down = possible_descendants.walk(g, self.Y, X=c, W=X)
            reason = f"{{v}} is forbidden, since it lies on the {path} {{walk}}"
        else:
            where = "is an outcome" if c <= self.Y else f"lies on a {path} to {{y}}"
            reason = f"{{v}} is forbidden, since {{walk}} leads to it through {{c}}, which {where}"
        first = possible_descendants.walk(g, c, X=X)
        assert first and down  # a causal node has both
        return self.no(
            reason, Walk(first.nodes + down.nodes[1:], first.edges + down.edges), v=v, c=c
        )

    def _claim(self, verb: str) -> str:
        given = f" given {self._set(self.given)}" if self.given else ""
        return (
            f"{self._set(self.candidate)}{given} {verb} a valid {self.noun} "
            f"for the {self.effect} of {self._name(self.X)} on {self._name(self.Y)}{self.proviso}"
        )

    def _name(self, nodes: Indices) -> str:
        return str(self.m.label(*nodes)) if len(nodes) == 1 else self._set(nodes)

    def _set(self, nodes: Indices) -> str:
        shown = [str(self.m.label(v)) for v in sorted(nodes)[:_NAMES_SHOWN]]
        return "{" + with_the_rest(shown, len(nodes)) + "}"
