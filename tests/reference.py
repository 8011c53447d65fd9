"""Random tables and graphs, and a plain reading of the paper's Algorithm 1.

Nothing here uses ciflyc. A table is drawn as data, so its meaning does not pass through a parser.
"""

from collections import deque
from dataclasses import dataclass
from itertools import product

EDGE_NAMES = ["-->", "<--", "<->", "---", "o->", "<-o", "state", "e1", "'", '"""', "\\", "{{x}}"]
COLOR_NAMES = ["yield", "non-causal", "a", "pass", "init", "{%", "🔴", "w"]
SET_NAMES = ["X", "Z", "W", "graph", "targets", "my-set", "class", "_TABLE", "rt", "v", "seen_0"]
SET_NAMES += ["others", "I", "集合", "ﬁ", "fi", "set", "children", "a'b", "1"]


@dataclass
class Spec:
    edges: list  # tuples of one or two names
    colors: list
    sets: list
    starts: list  # (pattern, set names); a pattern is (types or None, colours or None)
    outputs: list
    rules: list  # (pattern, pattern, expression)

    @property
    def types(self):
        return [name for names in self.edges for name in names]

    def cases(self, pattern=(None, None)):
        return list(product(pattern[0] or self.types, pattern[1] or self.colors or [None]))

    @property
    def text(self):
        lines = ["EDGES " + ", ".join(map(" ".join, self.edges)), "SETS " + ", ".join(self.sets)]
        lines += ["COLORS " + ", ".join(self.colors)] if self.colors else []
        lines += [f"START {_pattern(p)} AT {', '.join(names)}" for p, names in self.starts]
        lines += [f"OUTPUT {_pattern(p)}" for p in self.outputs]
        lines += [f"{_pattern(a)} | {_pattern(b)} | {spell(e)}" for a, b, e in self.rules]
        return "\n".join(lines) + "\n"


def _pattern(pattern):
    types, colors = pattern
    return ", ".join(types or ["..."]) + (f" [{', '.join(colors)}]" if colors else "")


def spell(expression):
    match expression:
        case bool():
            return str(expression).lower()
        case ("not", operand):
            return f"not {spell(operand)}"
        case ("chain", first, rest):
            return f"({' '.join([spell(first), *(f'{op} {spell(e)}' for op, e in rest)])})"
        case (subject, test, name):
            return f"{subject} {test} {name}"


def evaluate(expression, sets, current, next):
    match expression:
        case bool():
            return expression
        case ("not", operand):
            return not evaluate(operand, sets, current, next)
        case ("chain", first, rest):
            value = evaluate(first, sets, current, next)
            for operator, term in rest:  # equal precedence, from the left
                other = evaluate(term, sets, current, next)
                value = (value and other) if operator == "and" else (value or other)
            return value
        case (subject, test, name):
            return ((current if subject == "current" else next) in sets[name]) == (test == "in")


def random_expression(rng, sets, depth=3):
    draw = rng.random()
    if draw < 0.2:
        return rng.random() < 0.85
    if draw < 0.65 or not depth:
        test = "in" if rng.random() < 0.3 else "not in"
        return (rng.choice(["current", "next"]), test, rng.choice(sets))
    if draw < 0.7:
        return ("not", random_expression(rng, sets, depth - 1))
    first, *rest = (random_expression(rng, sets, depth - 1) for _ in range(rng.randint(2, 4)))
    return ("chain", first, [(rng.choice(["and", "or"]), term) for term in rest])


def random_spec(rng):
    names = iter(rng.sample(EDGE_NAMES, 6))
    edges = [tuple(next(names) for _ in range(rng.randint(1, 2))) for _ in range(rng.randint(1, 3))]
    colors, sets = (
        rng.sample(COLOR_NAMES, rng.randint(0, 3)),
        rng.sample(SET_NAMES, rng.randint(1, 4)),
    )
    spec = Spec(edges, colors, sets, [], [], [])

    def some(items, chance=1.0):
        return rng.sample(items, rng.randint(1, len(items))) if rng.random() < chance else None

    def pattern():
        return some(spec.types, 0.7), some(colors, 0.7 if colors else 0)

    spec.starts = [(pattern(), some(sets[:2])) for _ in range(rng.randint(1, 2))]
    spec.outputs = [pattern() for _ in range(rng.randint(1, 2))]
    spec.rules = [
        (pattern(), pattern(), random_expression(rng, sets)) for _ in range(rng.randint(1, 7))
    ]
    return spec


def random_edges(rng, spec, p, degree=3):
    """Edges over 0 to p - 1, with cycles, loops and repeats, listed under either name of a type."""
    edges = {}
    for _ in range(rng.randint(0, p * degree)):
        edges.setdefault(rng.choice(spec.types), []).append((rng.randrange(p), rng.randrange(p)))
    return edges


def random_sets(rng, spec, p):
    sizes = [0, 1, 1, 1, min(2, p), p // 3]
    return {name: set(rng.sample(range(p), rng.choice(sizes))) for name in spec.sets}


def neighbours(spec, edges):
    found = {}
    for names in spec.edges:
        for name, opposite in zip(names, reversed(names), strict=True):
            for u, v in edges.get(name, ()):
                found.setdefault(u, set()).add((name, v))
                found.setdefault(v, set()).add((opposite, u))
    return found


def phi(spec, sets, state, following):
    for current, next, expression in spec.rules:
        if state[1:] in spec.cases(current) and following[1:] in spec.cases(next):
            return evaluate(expression, sets, state[0], following[0])
    return False


def start_states(spec, sets):
    return {
        (v, *case)
        for pattern, names in spec.starts
        for case in spec.cases(pattern)
        for name in names
        for v in sets[name]
    }


def is_output(spec, state):
    return any(state[1:] in spec.cases(pattern) for pattern in spec.outputs)


def distances(spec, edges, sets):
    """Algorithm 1, breadth first: each returned node, with the fewest edges that lead to it."""
    adjacent = neighbours(spec, edges)
    visited = dict.fromkeys(start_states(spec, sets), 0)
    pending = deque(visited)
    while pending:
        state = pending.popleft()
        for (kind, w), color in product(adjacent.get(state[0], ()), spec.colors or [None]):
            if (w, kind, color) not in visited and phi(spec, sets, state, (w, kind, color)):
                visited[w, kind, color] = visited[state] + 1
                pending.append((w, kind, color))
    return {s[0]: length for s, length in reversed(visited.items()) if is_output(spec, s)}


def reach(spec, edges, sets):
    return set(distances(spec, edges, sets))


def accepts(spec, edges, sets, nodes, kinds):
    """Whether the walk is in the graph, and some colouring of it follows the rules to an output."""
    adjacent = neighbours(spec, edges)
    states = {state for state in start_states(spec, sets) if state[0] == nodes[0]}
    for kind, w in zip(kinds, nodes[1:], strict=True):
        states = {
            (w, kind, color)
            for state, color in product(states, spec.colors or [None])
            if (kind, w) in adjacent.get(state[0], ()) and phi(spec, sets, state, (w, kind, color))
        }
    return any(is_output(spec, state) for state in states)
