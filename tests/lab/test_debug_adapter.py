"""`bs2 dap`, as an editor sees it."""

import os

import pytest

import bs2
from command import V25
from editors import DebugClient

pytestmark = pytest.mark.slow

PROGRAM = f"""{V25}n VAR Byte
squares VAR Byte(4)
FOR n = 0 TO 3
  GOSUB Square
NEXT
DEBUG "done", CR
END
Square:
  squares(n) = n * n
  TOGGLE 3
  RETURN
"""


@pytest.fixture
def client(write):
    write("p.bs2", PROGRAM)
    yield (client := DebugClient())
    client.close()


def break_at(client, *breakpoints, **source):
    source = source or {"path": os.path.abspath("p.bs2")}
    return client.ask("setBreakpoints", source=source, breakpoints=breakpoints)["breakpoints"]


def scope(client, name):
    [found] = [it for it in client.ask("scopes", frameId=0)["scopes"] if it["name"] == name]
    return found["variablesReference"]


def rows(client, reference):
    found = client.ask("variables", variablesReference=reference)["variables"]
    return {each["name"]: each for each in found}


def test_conditions_frames_variables_and_steps_both_ways(client):
    client.ask("launch", program="p.bs2")
    points = break_at(
        client, {"line": 9, "condition": "n = 3"}, {"line": 99}, {"line": 5, "condition": "("}
    )
    assert [(it["verified"], it.get("line")) for it in points] == [(True, 10), *[(False, None)] * 2]
    assert client.stop_after("configurationDone") == ("breakpoint", 10)
    frames = client.ask("stackTrace", threadId=1)["stackFrames"]
    assert [(it["name"], it["line"]) for it in frames] == [("Square", 10), ("(top)", 5)]
    assert client.stop_after("next") == ("step", 11)
    array = rows(client, scope(client, "Variables"))["squares"]["variablesReference"]
    assert [it["value"] for it in rows(client, array).values()] == ["0", "1", "4", "9"]
    assert rows(client, scope(client, "Pins"))["P3"]["value"] == "1 (output)"
    assert client.stop_after("stepBack") == ("step", 10)
    assert client.value("squares(3) + 1") == "1"
    assert client.stop_after("stepOut") == ("step", 6)
    client.ask("continue", threadId=1)
    client.event("terminated")
    assert client.output() == "done\n"


def test_watches_setting_and_running_back(client):
    client.ask("launch", program="p.bs2", stopOnEntry=True)
    assert client.stop_after("configurationDone") == ("entry", 4)
    name = client.ask("dataBreakpointInfo", name="squares(2)")["dataId"]
    client.ask("setDataBreakpoints", breakpoints=[{"dataId": name}])
    assert client.stop_after("continue") == ("data breakpoint", 11)
    assert client.stop_after("reverseContinue") == ("data breakpoint", 10)
    assert client.stop_after("reverseContinue") == ("entry", 4)
    variables, pins = scope(client, "Variables"), scope(client, "Pins")
    assert (
        client.ask("setVariable", variablesReference=variables, name="n", value="$1FF")["value"]
        == "255"
    )
    assert (client.value("n = 7"), client.value("n = 7", "repl"), client.value("n")) == (
        "0",
        "7",
        "7",
    )
    client.ask("setVariable", variablesReference=pins, name="P5", value="1")
    assert client.value("IN5") == "1"


def test_breakpoints_may_come_before_the_launch_and_outlast_a_restart(client):
    break_at(client, {"line": 7})
    client.ask("setFunctionBreakpoints", breakpoints=[{"name": "square", "condition": "n = 1"}])
    client.ask("configurationDone")
    client.ask("launch", program="p.bs2")
    assert client.event("breakpoint")["breakpoint"]["verified"]
    assert (client.event("stopped")["reason"], client.value("n")) == ("breakpoint", "1")
    assert client.stop_after("continue") == ("breakpoint", 7)
    assert client.stop_after("restart") == ("breakpoint", 10)


def test_typing_to_debugin_and_pausing(client, write):
    write("p.bs2", f"{V25}DEBUGIN DEC W0\nDEBUG DEC W0 * 2\nDO : W1 = W1 + 1 : LOOP")
    client.ask("launch", program="p.bs2")
    client.ask("configurationDone")
    client.take(lambda it: "waits for input" in it.get("body", {}).get("output", ""))
    client.value("21", "repl")
    while not client.output().endswith("42"):
        client.ask("threads")
    assert client.stop_after("pause") == ("pause", 4)


def test_a_listing_of_the_note_is_stepped_with_its_feed(client, note):
    client.ask("launch", program="note/smooth", note=str(note), feed="1000,2000", stopOnEntry=True)
    client.stop_after("configurationDone")
    source = client.ask("stackTrace", threadId=1)["stackFrames"][0]["source"]
    lines = client.ask("source", **source)["content"].lower().split("\n")
    last = max(number for number, text in enumerate(lines, 1) if "debug" in text)
    break_at(client, {"line": last}, **source)
    assert client.stop_after("continue") == ("breakpoint", last)
    assert client.value("X") == "2000"


def test_a_breakpoint_in_a_later_slot_of_an_image(client, write):
    sources = ("HIGH 1\nLOW 1\nRUN 1", "PAUSE 1\nPAUSE 2")
    write("two.bin", b"".join(bs2.compile(each, "BS2sx").image for each in sources))
    client.ask("launch", program="two.bin", model="BS2sx")
    break_at(client, {"line": 5}, sourceReference=2)
    assert client.stop_after("configurationDone") == ("breakpoint", 5)
    [frame] = client.ask("stackTrace", threadId=1)["stackFrames"]
    assert frame["source"]["sourceReference"] == 2


def test_a_missing_subroutine_halts_and_says_how_to_feed_it(client, write):
    write("p.bs2", "x VAR Word\nGOSUB getX\nDEBUG DEC x")
    client.ask("launch", program="p.bs2")
    assert client.stop_after("configurationDone")[0] == "exception"
    assert "getX is called but not defined" in client.output("console")
    assert client.stop_after("stepBack") == ("step", 2)


def test_bad_requests_get_errors_and_the_adapter_goes_on(client, write):
    assert "no program" in client.ask("next")
    assert "no request" in client.ask("dance")
    assert "no file" in client.ask("launch", program="absent.bs2")
    assert "bad.bs2:1:11: error 110" in client.ask(
        "launch", program=write("bad.bs2", "DEBUG DEC x")
    )
    for message in (b"{", b"7", {"seq": 0, "command": "launch", "arguments": 3}, {}):
        client.send(message)
        client.take(lambda it: it.get("success") is False)
    client.ask("launch", program="p.bs2", stopOnEntry=True)
    for command in ("variables", "setVariable", "evaluate", "setBreakpoints", "source"):
        assert isinstance(client.ask(command), str)
    assert "not defined" in client.ask("evaluate", expression="nope")
    assert client.stop_after("configurationDone") == ("entry", 4)
