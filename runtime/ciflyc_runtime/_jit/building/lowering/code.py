"""The instructions of one LLVM function, in basic blocks."""

# The hidden first parameter of each function: the address of the table of links.
LINKS = "%links"


class BasicBlock:
    """A place in the code to which other places jump."""

    def __init__(self, label: str) -> None:
        self.label = label
        self.is_reached = False
        # A bit for each variable that is assigned on all the jumps to this block so far.
        self.assigned = -1


class Code:
    """Collects instructions, and follows which variables are assigned at the current place."""

    def __init__(self, convention: str) -> None:
        self.convention = convention  # how functions are called on the target
        self.label = "entry"
        self.is_reachable = True
        self.assigned = 0
        self.loop_depth = 0
        self._slots: list[str] = []
        self._lines: list[str] = []
        self._name_count = 0
        self._variable_count = 0
        self._flags: dict[str, str] = {}

    def text(self) -> str:
        return "\n".join(["entry:", *self._slots, *self._lines])

    def do(self, instruction: str) -> None:
        """Write an instruction that has no result."""
        self._lines.append(instruction)

    def compute(self, instruction: str) -> str:
        """Write an instruction, and return the name of its result."""
        self._name_count += 1
        name = f"%v{self._name_count}"
        self._lines.append(f"{name} = {instruction}")
        return name

    def slot(self, llvm_type: str) -> str:
        """Return the address of a new stack slot, which LLVM will turn into a register."""
        name = f"%slot{len(self._slots)}"
        self._slots.append(f"{name} = alloca {llvm_type}")
        return name

    def new_variable(self) -> int:
        """Return the bit that stands for a new variable in `assigned`."""
        self._variable_count += 1
        return 1 << self._variable_count

    def integer_of(self, flag: str) -> str:
        """Return a one-bit flag as the integer 0 or 1."""
        integer = self.compute(f"zext i1 {flag} to i64")
        self._flags[integer] = flag
        return integer

    def flag_of(self, integer: str) -> str:
        """Return a one-bit flag that says whether an integer is not 0."""
        return self._flags.get(integer) or self.compute(f"icmp ne i64 {integer}, 0")

    def new_block(self) -> BasicBlock:
        self._name_count += 1
        return BasicBlock(f"b{self._name_count}")

    def begin(self, block: BasicBlock) -> bool:
        """Go on in this block. Return False if nothing jumps to it, and it needs no code."""
        self.is_reachable = block.is_reached
        if block.is_reached:
            self.label = block.label
            self.assigned = block.assigned
            self.do(f"{block.label}:")
        return block.is_reached

    def jump(self, block: BasicBlock) -> None:
        if self.is_reachable:
            self._leave(f"br label %{block.label}", block)

    def branch(self, flag: str, if_true: BasicBlock, if_false: BasicBlock) -> None:
        instruction = f"br i1 {flag}, label %{if_true.label}, label %{if_false.label}"
        self._leave(instruction, if_true, if_false)

    def _leave(self, instruction: str, *targets: BasicBlock) -> None:
        self.do(instruction)
        self.is_reachable = False
        for block in targets:
            block.is_reached = True
            block.assigned &= self.assigned
