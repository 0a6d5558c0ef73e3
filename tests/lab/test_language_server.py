"""`bs2 lsp`, as an editor sees it."""

import random
import re

import pytest

from command import V25
from editors import LanguageClient

pytestmark = pytest.mark.slow

PROGRAM = f"""{V25}Limit CON 40 + 2
flag  VAR Bit
total VAR Word
table VAR Byte(3)
top   VAR total.HIGHBYTE
Again:
  total = TOTAL + Limit ' total
  DEBUG "total", DEC total
  IF total < 99 THEN again
"""


@pytest.fixture(scope="module")
def client():
    yield (client := LanguageClient())
    client.close()


@pytest.fixture
def opened(client, tmp_path):
    return lambda text, name="p.bs2": client.open(tmp_path / name, text)


def span(thing):
    start, end = thing["range"]["start"], thing["range"]["end"]
    return start["line"], start["character"], end["character"]


def edited(text, edits):
    lines = re.split(r"(?<=\n)", text)
    for edit in sorted(edits, key=span, reverse=True):
        line, start, end = span(edit)
        lines[line] = lines[line][:start] + edit["newText"] + lines[line][end:]
    return "".join(lines)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_an_error_is_placed_in_utf16_units_with_any_line_end(client, opened, end):
    [error] = opened(f'\' a\u2028b{end}DEBUG "\U0001f600é", DEC nope{end}')
    assert (span(error), error["code"], error["severity"]) == ((1, 17, 21), "110", 1)
    assert client.change(f'DEBUG "ok"{end}') == []


def test_hover_gives_the_reference_a_value_and_a_place(client, opened):
    assert opened(PROGRAM) == []
    for line, column, wanted in [
        (1, 1, "= 42 ($2A, %101010)"),
        (2, 0, "Bit, in B5.BIT0"),  # The manual's order: Words, Bytes, Nibs, Bits.
        (7, 12, "Word, in W0"),
        (4, 0, "Byte(3), in B2 to B4"),
        (5, 0, "Byte, in B1"),
        (8, 3, "Usual mistake"),
        (7, 16, "Usual mistake"),
    ]:
        assert wanted in client.at("hover", line, column)["contents"]["value"]
    assert client.at("hover", 7, 28) is None
    assert client.at("hover", 99, 99) is None


def test_names_are_found_while_the_text_is_broken(client, opened):
    opened(PROGRAM)
    assert client.change(f"{PROGRAM}PULS")
    assert [span(it) for it in client.at("definition", 9, 22)] == [(6, 0, 5)]
    uses = client.at("references", 3, 0, context={"includeDeclaration": False})
    assert [span(it)[0] for it in uses] == [5, 7, 7, 8, 9]
    labels = {each["label"] for each in client.at("completion", 10, 4)}
    assert {"PULSOUT", "total", "Again"} <= labels
    assert not {"I2COUT", "PULS"} & labels
    assert client.at("completion", 8, 11) == []
    outline = [each["name"] for each in client.at("documentSymbol")]
    assert outline[:6] == ["Limit", "flag", "total", "table", "top", "Again"]
    [lens] = client.at("codeLens")
    assert re.fullmatch(r"5.125 of 26 bytes of RAM, .*last compiled", lens["command"]["title"])


def test_rename_leaves_strings_and_comments_and_refuses_a_clash(client, opened):
    opened(PROGRAM)
    text = edited(PROGRAM, client.at("rename", 3, 1, newName="sum")["changes"][client.uri])
    assert 'sum = sum + Limit \' total\n  DEBUG "total", DEC sum' in text
    for name, why in [("FLAG", "taken"), ("Count", "reserved"), ("2x", "not a name")]:
        assert why in client.at("rename", 3, 1, newName=name)["message"]


@pytest.mark.parametrize(
    ("typed", "operand"),
    [
        ("PULSOUT ", "pin"),
        ("  IF 1 THEN pulsout 3, ", "duration"),
        ('DEBUG "a, b", 1, ', "item"),
        ("SEROUT 1, 84, [1, ", "[item, ...]"),
        ("SHIFTOUT 1, 2, ", "LSBFIRST | MSBFIRST"),
        ("LOW ", "pin"),
    ],
)
def test_signature_help_follows_the_operand(client, opened, typed, operand):
    opened(typed)
    found = client.at("signatureHelp", 0, len(typed))
    [form] = found["signatures"]
    assert form["label"][slice(*form["parameters"][found["activeParameter"]]["label"])] == operand


@pytest.mark.parametrize(
    ("text", "line", "fixed"),
    [
        (
            "' {$STAMP BS2}\r\nDO WHILE 1\r\nLOOP",
            1,
            "' {$STAMP BS2}\r\n' {$PBASIC 2.5}\r\nDO WHILE 1\r\nLOOP",
        ),
        ("DO\nTOGGLE 1\nLOOP", 0, f"{V25}DO\nTOGGLE 1\nLOOP"),
        ("total VAR Word\ntotal = totl + 1", 1, "total VAR Word\ntotal = total + 1"),
        (f"{V25}PULSOT 1, 750", 1, f"{V25}PULSOUT 1, 750"),
        (f"{V25}Main\nGOTO Main", 1, f"{V25}Main:\nGOTO Main"),
        ("DEBUG \u201chi\u201d", 0, 'DEBUG "hi"'),
        ('n VAR Word\nn = 500\nDEBUG "n", n', 2, 'n VAR Word\nn = 500\nDEBUG "n", DEC n'),
        ("GOSUB getX", 0, None),
    ],
)
def test_quick_fixes(client, opened, text, line, fixed):
    assert opened(text)
    place = dict.fromkeys(("start", "end"), {"line": line, "character": 0})  # noqa: RUF024
    actions = client.at("codeAction", range=place, context={"diagnostics": []})
    results = [edited(text, each["edit"]["changes"][client.uri]) for each in actions]
    assert results == ([fixed] if fixed else [])


def test_a_rig_or_its_comment_supplies_a_missing_subroutine(client, opened, write):
    source = "x VAR Word\nGOSUB getX\nDEBUG DEC x\n"
    assert opened(source + '\' rig: feed."getX:x" = [1]', "unsaved.bs2") == []
    write("p.bs2", "END")
    write("p.toml", 'program = "p.bs2"\nfeed."getX:x" = [1]')
    assert opened(source) == []


def test_a_long_programs_advice_follows_its_errors_and_then_does_not_flicker(client, opened):
    source = "W0 = 500\nDEBUG W0\n" + "B5 = 1\n" * 300
    assert opened(source) == []
    assert [each["code"] for each in client.diagnostics(0)] == ["formatter"]
    assert [each["code"] for each in client.change(f"{source}B6 = 1")] == ["formatter"]


def test_a_project_reports_its_other_slots(opened, write):
    write("second.bsp", "' {$STAMP BS2p}\nDEBUG DEC nope")
    [warning] = opened("' {$STAMP BS2p, second.bsp}\nRUN 1", "first.bsp")
    assert "second.bsp:2" in warning["message"]


@pytest.mark.parametrize(
    "data",
    [
        b"Content-Length: 3\r\n\r\n{{{",
        b"Content-Length: 2\r\n\r\n[]",
        b"Content-Length: 2\r\n\r\n\xff\xfe",
        b"Content-Length: x\r\n\r\n",
        b'Content-Length: 8\r\n\r\n{"id":0}',
        b'Content-Length: 2\r\n\r\n{"longer": "than it said"}',
    ],
)
def test_a_bad_message_gets_an_error_and_the_server_goes_on(client, opened, data):
    client.write(data)
    assert client.take(lambda it: "error" in it)["error"]["code"] in (-32700, -32600)
    assert client.ask("textDocument/hover", position=3)["code"] == -32602
    assert client.ask("no/such")["code"] == -32601
    assert opened("END") == []


def test_every_request_answers_for_mangled_text(client, opened):
    chance = random.Random(1)
    opened(PROGRAM)
    for _ in range(150):
        text = [*PROGRAM]
        for _ in range(chance.randrange(6)):
            text[chance.randrange(len(text))] = chance.choice(
                [*"\"'\r\n\0:,(#é\U0001f600\ud800", ""]
            )
        client.change("".join(text))
        line, column = chance.randrange(13), chance.randrange(30)
        place = {"start": {"line": 0, "character": 0}, "end": {"line": 20, "character": 0}}
        for method in ("hover", "signatureHelp", "definition", "documentSymbol", "codeAction"):
            reply = client.at(
                method,
                line,
                column,
                range=place,
                context=None if method != "codeAction" else {"diagnostics": []},
            )
            assert not (isinstance(reply, dict) and "code" in reply), reply
