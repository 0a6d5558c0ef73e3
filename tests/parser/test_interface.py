"""What the rest of the project takes from the compiler: symbols, spans, stubs and defines."""

import pytest

from bs2parser.compiled import Constant, DataBlock, Label, Variable
from bs2parser.compiler import compile_expression, compile_source
from bs2parser.errors import CompileError
from bs2parser.words import reserved_words
from bs2vm.image.instructions import Access
from bs2vm.image.operators import BINARY, UNARY

PROGRAM = """' {$PBASIC 2.5}
flag VAR Bit
Row VAR Byte(3)
sum VAR Word
sign VAR sum.bit15
Limit CON 84
led PIN 3
Table DATA 1, "ab", (2), @100, WORD 5
Main:
  IF flag THEN
    DEBUG 1,
      2
  ELSE
    END: STOP
  ENDIF
"""


def test_symbols_are_laid_out_by_size_and_listed_in_source_order():
    compiled = compile_source(PROGRAM)
    assert list(compiled.variables.items()) == [
        ("FLAG", Variable("flag", 88, 1, 1, None, 2)),
        ("ROW", Variable("Row", 64, 8, 3, None, 3)),
        ("SUM", Variable("sum", 48, 16, 1, None, 4)),
        ("SIGN", Variable("sign", 63, 1, 1, "sum.bit15", 5)),
    ]
    assert list(compiled.constants.values()) == [
        Constant("Limit", 84, "CON", 6),
        Constant("led", 3, "PIN", 7),
        Constant("Table", 0, "DATA", 8),
    ]
    assert compiled.labels == {"MAIN": Label("Main", 14, 9)}
    assert compiled.data == (DataBlock("Table", 0, 5, 8), DataBlock(None, 100, 2, 8))


def test_each_instruction_has_its_place_in_the_source():
    compiled = compile_source(PROGRAM)
    assert [span[1:] for span in compiled.spans] == [
        (10, 3, 10, True),  # IF
        (10, 3, 10, False),  # its jump to the ELSE
        (11, 5, 12, True),
        (13, 3, 13, False),  # the jump over the ELSE
        (14, 5, 14, True),
        (14, 10, 14, True),
        (0, 0, 0, True),  # the closing END
    ]
    assert compiled.spans[0].address == 14
    assert compiled.code_bits == compiled.spans[-1].address + 7


def test_data_alone_has_no_code():
    compiled = compile_source("DATA 7")
    assert (compiled.image, compiled.spans, compiled.code_bits) == (b"\7" + bytes(2047), (), 0)


def test_directives_override_the_arguments():
    assert compile_source("END", model="bs2SX", version="2.5")[1:3] == ("BS2sx", "2.5")
    text = "' {$STAMP BS2e}\n' {$PBASIC 2.0}\nEND"
    assert compile_source(text, model="BS1", version="2.5")[1:3] == ("BS2e", "2.0")


def test_a_stub_is_a_return_behind_the_end():
    stubbed = compile_source("GOSUB getX", stubs=["getX", "GETX"])
    # The same but for its own closing END, which is all zeros.
    assert stubbed.image == compile_source("GOSUB getX: END\ngetX: RETURN").image
    assert stubbed.labels == {"GETX": Label("getX", stubbed.spans[-1].address, 0, stub=True)}


def test_a_stub_that_the_source_defines_changes_nothing():
    assert compile_source(PROGRAM, stubs=["main"]) == compile_source(PROGRAM)


@pytest.mark.parametrize(
    ("stub", "problem"),
    [("sum", "declares it"), ("high", "reserved"), ("a b", "not a name"), ("", "not a name")],
)
def test_a_bad_stub_is_named(stub, problem):
    with pytest.raises(CompileError, match=f"'{stub}' cannot be a subroutine: .*{problem}"):
        compile_source(PROGRAM, stubs=[stub])


def test_a_define_replaces_a_declaration_in_place_or_is_added_last():
    text = "a VAR Byte\nb VAR Word\nk CON 1\na = b + k + c"
    defined = compile_source(text, defines=["A VAR Word", "c VAR Word", "k CON 5", "k CON 84"])
    written = compile_source("a VAR Word\nb VAR Word\nk CON 84\nc VAR Word\na = b + k + c")
    assert defined.image == written.image
    assert defined.source == text
    assert [variable.line for variable in defined.variables.values()] == [1, 2, 0]
    assert defined.spans[0].line == 4


@pytest.mark.parametrize("define", ["k CON", "HIGH 1", "", "k VAR nothing", "k CON 1: END", "k ;"])
def test_a_bad_define_is_named(define):
    with pytest.raises(CompileError, match=f"in the define '{define}'"):
        compile_source("END", defines=[define])


@pytest.mark.parametrize(
    ("text", "run"),
    [
        ("sum.bit15", (Access(63, 1),)),
        ("row(led)", (3, Access(64, 8, indexed=True))),
        ("led", (Access(3, 1),)),
        ("NOT W0 > limit", (Access(48, 16), 84, BINARY[">"], UNARY["~"])),
    ],
)
def test_an_expression_may_use_the_programs_names(text, run):
    assert compile_expression(text, compile_source(PROGRAM)) == run


@pytest.mark.parametrize(("text", "code"), [("sum", 110), ("", 141), ("1, 2", 129), ("1\n2", 129)])
def test_a_bad_expression_is_refused(text, code):
    with pytest.raises(CompileError) as raised:
        compile_expression(text, None)
    assert raised.value.code == code


def test_reserved_words_follow_the_model_and_the_version():
    old, new = reserved_words("BS2", "2.0"), reserved_words("BS2p", "2.5")
    assert {"HIGH", "ISBIN16", "B25", "CR"} <= old
    assert {"LOOP", "LF", "RUN", "SPSTR", "#IF"} <= new - old
