"""The jit engine as a compiler: what it accepts must mean what it means in Python."""

import ast
import ctypes
import random
from array import array
from textwrap import indent
from types import SimpleNamespace

import pytest
from ciflyc_runtime._jit.language import Byte, Int32, Lanes, Node, Pointer
from ciflyc_runtime._jit.lowering.kinds import INTEGER, ArrayKind
from ciflyc_runtime._jit.lowering.unit import Unit

from ciflyc_runtime._core.errors import NotCompilable
from ciflyc_runtime._jit import language
from support import FUZZ_EXAMPLES

machine = pytest.importorskip("ciflyc_runtime._jit.machine")

HEAD = """\
from typing import cast
from ciflyc_runtime._jit.language import *

LIMIT = 5

class Tally(Record):
    total: int
    calls: int

    def note(self, x):
        self.calls += 1
        self.total = (self.total * 3 + x) & 0xFFFF
        return x

    def __contains__(self, x):
        return self.note(x) & 2

    def __getitem__(self, x):
        return self.note(x + 1)

    def __setitem__(self, x, y):
        self.note(x - y)

def clamp(x, y):
    if x > y:
        x = y
    elif x == y:
        return -x
    return x

def search(cells, x):
    "It has a loop, so it is not inlined."
    for i in range(8):
        if cells[i] > x:
            cells[i] -= 1
            return i
    return -1
"""


def load(text):
    source = HEAD + text
    names = {"__source__": source, "__name__": "programs"}
    exec(compile(source, "programs.py", "exec"), names)
    return SimpleNamespace(**names)


def compiled(unit, functions, kinds):
    """Return the functions as machine code, with every argument an integer or an address."""
    defined = [unit.define(function, kinds) for function in functions]
    code = machine.MachineCode(unit)
    prototype = ctypes.CFUNCTYPE(ctypes.c_int64, *[ctypes.c_int64] * len(kinds))
    callables = [prototype(code.address_of(function)) for function in defined]
    for function in callables:
        function.keeps = code
    return callables


def address(values):
    return values.buffer_info()[0]


class Writer:
    """Writes a random function. Its numbers stay small, and `tally` records the order of events."""

    def __init__(self, rng):
        self.rng = rng
        self.fresh = 0

    def function(self, name):
        names = ["a", "b", "c", "d"]
        # These results keep all their bits, unlike those that are assigned to a variable.
        first = [f"cells[{i}] = {self.expression(names, 1)}" for i in range(4)]
        body = ["c = d = 0", *first, *self.block(3, names, in_loop=False), "return a + c"]
        return f"def {name}(a, b, cells, tally):\n" + indent("\n".join(body), "    ") + "\n"

    def name(self):
        self.fresh += 1
        return f"t{self.fresh}"

    def expression(self, names, depth=2):
        rng = self.rng
        if depth == 0:
            return rng.choice([*names, *names, str(rng.randint(-3, 9)), "True", "False", "LIMIT"])
        x, y, z = (self.expression(names, rng.randrange(depth)) for _ in range(3))
        first, second = rng.choices(["<", "<=", ">", ">=", "==", "!="], k=2)
        forms = [
            f"{x} {rng.choice('+-*&|^')} {y}",
            f"{x} {rng.choice(['<<', '>>'])} {rng.randrange(4)}",
            f"{rng.choice(['-', '~', 'not '])}(0 + {x})",
            f"{x} {first} {y}",
            f"{x} {first} {y} {second} {z}",
            f"{x} {rng.choice(['and', 'or'])} {y} {rng.choice(['and', 'or'])} {z}",
            f"{x} if {y} else {z}",
            f"{x} {rng.choice(['in', 'not in'])} tally",
            f"{rng.choice(['min', 'max', 'clamp'])}({x}, {y})",
            rng.choice([f"cells[{x} & 7]", f"search(cells, {x})", "tally.calls & 7"]),
            rng.choice([f"tally.note({x})", f"tally[{x}]"]),
        ]
        return f"({rng.choice(forms)})"

    def block(self, depth, names, in_loop):
        names = list(names)
        lines = []
        for _ in range(self.rng.randint(1, 4)):
            lines += self.statement(depth, names, in_loop)
        return lines

    def statement(self, depth, names, in_loop):
        rng = self.rng

        def value():
            return f"({self.expression(names)} & 63) - 20"

        def target():
            place = self.expression(names, 1)
            return rng.choice([*"abcd", f"cells[{place} & 7]", "tally.total", f"tally[{place}]"])

        def nested(head, more=(), loops=in_loop):
            return [
                head,
                *("    " + line for line in self.block(depth - 1, [*names, *more], loops)),
            ]

        def sometimes(head):
            return nested(head) if rng.random() < 0.5 else []

        kind = rng.choice(["simple"] * 2 + ["if", "for", "while"] * (depth > 0))
        if kind == "if":
            lines = nested(f"if {self.expression(names)}:")
            lines += sometimes(f"elif {self.expression(names)}:") + sometimes("else:")
            return lines
        if kind == "for":
            counter = rng.choice([self.name(), "d"])
            low, high = (f"({self.expression(names, 1)} & 7)" for _ in range(2))
            bounds = rng.choice(
                [high, f"{low}, {high}", f"{low}, {high} - 4, {rng.choice([-2, -1, 3])}"]
            )
            return nested(f"for {counter} in range({bounds}):", [counter], True) + sometimes(
                "else:"
            )
        if kind == "while":
            fuel = self.name()
            test = rng.choice(["True", self.expression(names)])
            head, *body = nested(f"while {test}:", (), True)
            burn = [f"    {fuel} -= 1", f"    if {fuel} < 0:", "        break"]
            return [f"{fuel} = 3", head, *burn, *body, *sometimes("else:")]
        if rng.random() < 0.2:
            names.append(new := self.name())  # It is assigned once, so it gets no stack slot.
            return [f"{new} = ({self.expression(names[:-1])} & 31)"]
        exits = [f"return {value()}", *["break", "continue"] * 2 * in_loop]
        forms = [
            [f"{target()} = {value()}"],
            [f"{target()} = {target()} = {value()}"],
            [f"{target()}, ({target()}, _) = {value()}, ({value()}, {value()})"],
            [f"{target()} {rng.choice('+-&|^')}= {value()}"],
            ["_, c, _, _, _, cells[0], _, d = cells"],
            [f"tally.note({value()})"],
            [f"if {self.expression(names)}:", "    " + rng.choice(exits)],
            [rng.choice(["pass"] * 5 + exits)],
        ]
        return rng.choice(forms)


def test_generated_programs_do_what_python_does():
    rng = random.Random(0)
    names = [f"program_{i}" for i in range(FUZZ_EXAMPLES // 2)]
    texts = [Writer(rng).function(name) for name in names]
    module = load("".join(texts))
    functions = [getattr(module, name) for name in names]
    unit = Unit()
    kinds = [INTEGER, INTEGER, ArrayKind(INTEGER, 8), unit.kind_of(module.Tally)]
    for text, function, kernel in zip(
        texts, functions, compiled(unit, functions, kinds), strict=True
    ):
        for _ in range(8):
            a, b, *cells = (rng.randint(-9, 9) for _ in range(10))
            memory, fields, tally = array("q", cells), array("q", [0, 0]), module.Tally()
            tally.total = tally.calls = 0
            expected = function(a, b, cells, tally), cells, [tally.total, tally.calls]
            result = kernel(a, b, address(memory), address(fields))
            assert (result, list(memory), list(fields)) == expected, text
    written = {type(node).__name__ for node in ast.walk(ast.parse("".join(texts)))}
    assert written >= {"Break", "Continue", "While", "For", "IfExp", "NotIn", "RShift", "Invert"}


@pytest.mark.parametrize("width", [1, 2, 4, 8])
def test_lanes_act_like_long_integers(width):
    module = load("""
def mix(x):
    x[3] = ~x[0] & (x[1] | x[2]) ^ x[2]
    x[4] |= x[3]
    return (x[0] == x[1]) + 2 * (x[1] != x[2]) + 4 * (not x[0]) + (8 if x[0] & x[1] else 0)
""")
    unit, rng, results = Unit(width), random.Random(width), set()
    (kernel,) = compiled(unit, [module.mix], [unit.kind_of(Pointer[Lanes])])
    for _ in range(200):
        choices = [0, 1, 1 << (64 * width - 1), rng.getrandbits(64 * width)]
        lanes = rng.choices(choices, k=5)
        memory = array("Q", [x >> 64 * i & (2**64 - 1) for x in lanes for i in range(width)])
        results.add(result := kernel(address(memory)))
        assert result == module.mix(lanes)
        assert list(memory) == [x >> 64 * i & (2**64 - 1) for x in lanes for i in range(width)]
    assert len(results) > 6


@pytest.mark.parametrize("item, code", [(Byte, "B"), (Node, "I"), (Int32, "i"), (int, "q")])
def test_spans_of_each_width(item, code):
    module = load("""
def walk(start, length):
    items = span(start + 1, length)
    items[0] = start[0]
    total = len(items)
    for x in items:
        total = 2 * total + (x >> 4)
    else:
        total += 1000 if items else 0
    copy = stack(int, 2)
    copy[1] = total
    is_same = cast(Pointer[int], cast(int, copy) + 8) is copy + 1
    return copy[1] if is_same and copy is not copy + 1 and not cast(Object, 0) else 0
""")
    bits = 8 * array(code).itemsize
    extreme = -(2 ** (bits - 1)) if code.islower() else 2**bits - 1
    memory, unit = array(code, [extreme, 1, 32, 99]), Unit()
    (kernel,) = compiled(unit, [module.walk], [unit.kind_of(Pointer[item]), INTEGER])
    assert kernel(address(memory), 2) == 2 * (2 * 2 + (extreme >> 4)) + 2 + 1000
    assert kernel(address(memory), 0) == 0
    assert list(memory) == [extreme, extreme, 32, 99]


@pytest.mark.parametrize(
    "statement, cause",
    [
        ("a = a // 2", "operator FloorDiv"),
        ("a = a % 2", "operator Mod"),
        ("a = +a", "operator UAdd"),
        ("a = 1 << a", "shift"),
        ("a = a >> 64", "shift"),
        ("a = 1.5", "type float"),
        ("a = 'text'", "type str"),
        ("a = None", "type NoneType"),
        ("a = 9223372036854775808", "more than 64 bits"),
        ("a = [a]", r"expression \[a\]"),
        ("a = (b := a)", "expression"),
        ("a = lambda: 1", "expression"),
        ("b = a, a", "tuple that is not unpacked"),
        ("b, c = cells", "8 values for 2 names"),
        ("b, *c = a, a", "assignment to"),
        ("b, c = a", "unpacking of int"),
        ("a = cells", "8 of int in the place of int"),
        ("a = a or cells", "in the place of"),
        ("a = cells[-1]", "index -1"),
        ("cells[8] = a", "index 8"),
        ("a = cells[1:2]", "expression"),
        ("a = a[0]", "item of int"),
        ("a = a is a", "comparison Is"),
        ("a = cells == cells", "comparison Eq"),
        ("a = a in cells", "__contains__"),
        ("b = cells + 1", "operator Add"),
        ("a = a.real", "attribute real"),
        ("a = tally.missing", "field missing"),
        ("tally.missing()", "method missing"),
        ("a = not tally", "truth of Tally"),
        ("a = abs(a)", "call of abs"),
        ("a = min(a, a, a)", "call of min"),
        ("a = clamp(a, y=a)", "keyword"),
        ("a = clamp(*cells)", "expression"),
        ("a = missing", "not a global name"),
        ("a = wrong(a, cells, tally)", "recursive"),
        ("a = _ = _", "reading _"),
        ("b += 1", "reading b"),
        ("for b in cells: pass", "loop over"),
        ("for b in range(0, 9, a): pass", "constant step"),
        ("for b in range(0, 9, 0): pass", "constant step"),
        ("while a: b = stack(int, 1)", "inside a loop"),
        ("b: int = 1", "AnnAssign"),
        ("assert a", "Assert"),
        ("raise ValueError", "Raise"),
        ("del a", "Delete"),
        ("global LIMIT", "Global"),
        ("with a: pass", "With"),
    ],
)
def test_all_else_is_refused_with_its_line(statement, cause):
    module = load(f"def wrong(a, cells, tally):\n    pass\n    {statement}\n    return 0\n")
    unit, line = Unit(), HEAD.count("\n") + 3
    with pytest.raises(NotCompilable, match=f"programs.py, line {line}: .*{cause}"):
        unit.define(module.wrong, [INTEGER, ArrayKind(INTEGER, 8), unit.kind_of(module.Tally)])


@pytest.mark.parametrize(
    "body, cause",
    [
        ("if a:\n    b = 1\nreturn b", "reading b"),
        ("if a:\n    pass\nelse:\n    b = 1\nreturn b", "reading b"),
        ("for b in range(a):\n    pass\nreturn b", "reading b"),
        ("while a:\n    b = 1\n    break\nreturn b", "reading b"),
        ("while True:\n    if a:\n        break\n    b = 1\nreturn b", "reading b"),
        ("for i in range(2):\n    if i:\n        return b\n    b = 1\nreturn 0", "reading b"),
        ("if a:\n    return 1", "None in the place of int"),
        ("while True:\n    pass", "never returns"),
        ("return clamp(a)", "1 arguments for 2"),
        ("return 1\nyield", "generator"),
        ("return LIMIT\nglobal_free = lambda: LIMIT\nLIMIT = 1", "closure"),
    ],
)
def test_functions_that_could_go_wrong_are_refused(body, cause):
    module = load("def wrong(a):\n" + indent(body, "    "))
    with pytest.raises(NotCompilable, match=cause):
        Unit().define(module.wrong, [INTEGER])


def test_what_only_compiled_code_has_cannot_run_in_python():
    for call in (lambda: language.span([], 0), lambda: language.stack(int, 1)):
        with pytest.raises(TypeError, match="only compiled code"):
            call()
