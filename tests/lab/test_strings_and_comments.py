"""Every tool agrees with the compiler on where a string or a comment is."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bs2
from bs2parser.syntax.directives import Dialect
from bs2parser.syntax.lexer import tokenize
from bs2parser.syntax.scanner import names_in, without_comments
from command import V25, cli


@given(st.lists(st.sampled_from(['"', "'", " ", "a", "HIGH ", " 1 ", ",", ":", "\n"]), max_size=14))
def test_the_scanner_agrees_with_the_lexer(parts):
    def tokens(text):
        return [(token.kind, token.key) for token in tokenize(text, Dialect(), [])]

    text = "".join(parts)
    assert tokens(without_comments(text)) == tokens(text)
    words = [key for kind, key in tokens(text) if kind != "NUMBER" and key.isalpha()]
    assert names_in(text) == words


@pytest.mark.parametrize(
    ("first", "second"),
    [('"it\'s ", DEC n + 1', '"it\'s ", DEC n + 2'), ('"a b"', '"ab"'), ('"on"', '"ON"')],
)
def test_listings_that_differ_in_or_after_a_string_are_ambiguous(write, first, second):
    write("d.md", "".join(f"```\nn VAR Byte\nDEBUG {each}\n```\n\n" for each in (first, second)))
    done = cli("run", write("r.toml", 'program = "d.md"\nlisting = { declares = ["n"] }'))
    assert (done.code, done.out) == (2, "")
    assert "more than one listing" in done.err


@pytest.mark.parametrize(
    ("line", "kinds"),
    [
        ('DEBUG "it\'s not hazard-ok ", DEC 5 / z', ["zero-divisor"]),
        ("DEBUG \"it's\", DEC 5 / z  ' hazard-ok", []),
        ("DEBUG DEC 5 / z  ' hazard-ok: WRAP", ["zero-divisor"]),
    ],
)
def test_only_a_comment_silences_a_hazard(line, kinds):
    result = bs2.Stamp(bs2.compile(f"z VAR Word\n{line}"), hazards=True).run()
    assert [hazard.kind for hazard in result.hazards] == kinds


def test_where_shows_a_string_whole(write):
    done = cli("debug", write("p.bs2", "DEBUG \"it's here\"  ' a remark"), stdin="where\n")
    assert done.out.endswith('p.bs2:1  DEBUG "it\'s here"\n')


def test_a_string_is_no_rig_comment(write):
    done = cli("test", write("p.bs2", V25 + "DEBUG \"it' expect: no\"\n' expect: it' expect: no"))
    assert done.code == 0
