"""IF, FOR, DO and SELECT: matching their parts, and the jumps between them."""

from bs2parser.lowering.code import Code
from bs2parser.lowering.encoder import Target
from bs2parser.lowering.expressions import lower_tests, lower_value, lower_variable
from bs2parser.syntax.tree import Fault, Node, Token
from bs2vm.image.instructions import Run

# Parallax's limits: blocks of one kind inside each other, and EXITs, ELSEIFs or CASEs in a block.
MAX_NESTING = 16
MAX_BRANCHES = 16

# Errors by the word that opens a block: too many, left open, and still open at another's end.
_TOO_DEEP = {"FOR": 146, "IF": 158, "DO": 163, "SELECT": 178}
_LEFT_OPEN = {"FOR": 169, "IF": 168, "DO": 170, "SELECT": 184}
_STILL_OPEN = {"FOR": 176, "IF": 161, "DO": 177, "SELECT": 182}
# By the word that continues or closes a block: what opens it, and the error when nothing has.
_OPENINGS = {
    "NEXT": ("FOR", 132),
    "ELSE": ("IF", 159),
    "ENDIF": ("IF", 160),
    "ELSEIF": ("IF", 228),
    "LOOP": ("DO", 164),
    "CASE": ("SELECT", 180),
    "ENDSELECT": ("SELECT", 183),
}
BLOCK_WORDS = frozenset((*_TOO_DEEP, *_OPENINGS))
MISMATCHES = frozenset(
    (*_LEFT_OPEN.values(), *_STILL_OPEN.values(), *(code for _, code in _OPENINGS.values()), 167)
)


class Block:
    def __init__(self, opening: Token) -> None:
        self.opening = opening
        self.top = Target()  # of a loop's body, or of the branch being compiled
        self.end = Target()
        self.next_branch: Target | None = None  # where the last test goes when it fails
        self.branches = 0
        self.one_line = False
        self.has_else = False
        self.has_condition = False
        self.operands: Run = ()  # a SELECT's value, or the limits of a FOR
        self.runs: tuple[Run, ...] = ()  # how a FOR steps and writes its counter


class Blocks:
    """One method for each statement, named as in the grammar."""

    def __init__(self, code: Code) -> None:
        self._code = code
        self._open: list[Block] = []

    @property
    def one_line_if(self) -> Block | None:
        """The innermost block, if it is an IF that ends with its line."""
        return self._open[-1] if self._open and self._open[-1].one_line else None

    def end_line(self) -> None:
        if self.one_line_if:
            self._close()

    def left_open(self) -> Fault | None:
        """In PBASIC 2.0, Parallax lets a FOR go without its NEXT."""
        if not self._open or self._code.dialect.version == "2.0":
            return None
        opening = self._open[-1].opening
        return Fault(_LEFT_OPEN[opening.kind], opening)

    def if_jump(self, node: Node) -> None:
        self._check_nesting(node)
        self._code.emit("IF", lower_value(node.children[1]), self._code.target(node.last))

    def if_block(self, node: Node, one_line: bool) -> None:
        block = self._begin(node)
        block.one_line = one_line
        self._test(block, lower_value(node.children[1]))

    def elseif(self, node: Node) -> None:
        block = self._innermost(node)
        if block.has_else:
            raise Fault(230, node.first)
        self._count_branch(block, 229, node)
        self._leave_branch(block)
        self._test(block, lower_value(node.children[1]))

    def else_branch(self, node: Node) -> None:
        block = self._innermost(node)
        if block.has_else:
            raise Fault(162 if block.one_line else 161, node.first, "this IF already has an ELSE")
        block.has_else = True
        self._leave_branch(block)

    def endif(self, node: Node) -> None:
        self._innermost(node)
        self._close()

    def for_loop(self, node: Node) -> None:
        block = self._begin(node)
        _, counter, _, start, _, end, *step = node.children
        read = lower_variable(counter, 3, write=False)
        write = lower_variable(counter, 3, write=True)
        first = lower_value(start, 1)
        block.operands = lower_value(end) + first
        block.runs = (read + (lower_value(step[1], 3) if step else (1,)), write)
        self._code.emit("LET", first + write)
        self._code.place(block.top)

    for_step = for_loop

    def next(self, node: Node) -> None:
        block = self._innermost(node)
        if block.runs:  # a FOR with an error has none
            self._code.emit("NEXT", block.operands, *block.runs, block.top)
        self._close()

    def do(self, node: Node) -> None:
        self._code.place(self._begin(node).top)

    def do_while(self, node: Node) -> None:
        self.do(node)
        block = self._open[-1]
        block.has_condition = True
        _, word, condition = node.children
        if word.key == "UNTIL":
            self._code.emit("IF", lower_value(condition), block.end)
        else:
            self._enter_if(lower_value(condition), Target(), block.end)

    def loop(self, node: Node) -> None:
        self._code.emit("GOTO", (), self._innermost(node).top)
        self._close()

    def loop_while(self, node: Node) -> None:
        block = self._innermost(node)
        _, word, condition = node.children
        if block.has_condition:
            raise Fault(165, word)
        if word.key == "UNTIL":
            self._code.emit("IF", lower_value(condition), block.end)
            self._code.emit("GOTO", (), block.top)
        else:
            self._code.emit("IF", lower_value(condition), block.top)
        self._close()

    def exit(self, node: Node) -> None:
        loops = [block for block in self._open if block.opening.kind in ("FOR", "DO")]
        if not loops:
            raise Fault(167, node.first)
        self._count_branch(loops[-1], 171, node)
        self._code.emit("GOTO", (), loops[-1].end)

    def select(self, node: Node) -> None:
        block = self._begin(node)
        block.operands = lower_value(node.children[1])

    def case(self, node: Node) -> None:
        self.case_else(node)
        block = self._open[-1]
        self._test(block, lower_tests(node.children[1], block.operands))

    def case_else(self, node: Node) -> None:
        block = self._innermost(node)
        self._check_case_has_code(block, node)
        self._count_branch(block, 181, node)
        self._leave_branch(block)

    def endselect(self, node: Node) -> None:
        self._check_case_has_code(self._innermost(node), node)
        self._close()

    def _check_nesting(self, node: Node) -> None:
        kind = node.first.kind
        if sum(block.opening.kind == kind for block in self._open) == MAX_NESTING:
            raise Fault(_TOO_DEEP[kind], node.first)

    def _begin(self, node: Node) -> Block:
        self._check_nesting(node)
        self._open.append(Block(node.first))
        return self._open[-1]

    def _innermost(self, node: Node) -> Block:
        opening, code = _OPENINGS[node.first.kind]
        if self._open and self._open[-1].opening.kind == opening:
            return self._open[-1]
        if not any(block.opening.kind == opening for block in self._open):
            raise Fault(code, node.first)
        inner = self._open[-1].opening
        hint = f"that {inner.kind} is on line {self._code.source.line_of(inner.start)}"
        raise Fault(_STILL_OPEN[inner.kind], node.first, hint=hint)

    def _close(self) -> None:
        block = self._open.pop()
        self._code.place(block.end)
        if block.next_branch:
            self._code.place(block.next_branch)

    def _test(self, block: Block, condition: Run) -> None:
        block.top, block.next_branch = Target(), Target()
        self._enter_if(condition, block.top, block.next_branch)

    def _enter_if(self, condition: Run, body: Target, otherwise: Target) -> None:
        self._code.emit("IF", condition, body)
        self._code.emit("GOTO", (), otherwise)
        self._code.place(body)

    def _leave_branch(self, block: Block) -> None:
        if block.next_branch:
            self._code.leave_branch(block.end)
            self._code.place(block.next_branch)
            block.next_branch = None

    def _count_branch(self, block: Block, code: int, node: Node) -> None:
        block.branches += 1
        if block.branches == MAX_BRANCHES + 1:
            raise Fault(code, node.first)

    def _check_case_has_code(self, block: Block, node: Node) -> None:
        if block.next_branch and block.top.address == self._code.size:
            raise Fault(226, node.first)
