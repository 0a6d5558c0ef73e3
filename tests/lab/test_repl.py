"""The REPL as a place to work, and the debugger's gdb commands."""

import json
import re
import shlex
import sys
from pathlib import Path

import pytest

import bs2
from command import V25, cli
from outside import shared
from terminal import Terminal

PROGRAM = """' {$STAMP BS2}
' {$PBASIC 2.5}

n VAR Nib

Main:
  FOR n = 1 TO 3
    GOSUB Show

  next
  GOTO Done

Show:
  IF n = 2 THEN Leave
  DEBUG DEC n * 11, CR
  RETURN
Leave:
  RETURN

Done:
  DEBUG "done", CR
"""


def repl(lines, *flags):
    return cli("repl", *flags, stdin=lines.replace("; ", "\n"))


def values(lines, *flags):
    done = repl(lines, *flags)
    assert "error" not in done.err
    return [int(number) for number in re.findall(r"(\d+)  signed ", done.out)]


def editor(monkeypatch, write, old, new):
    """An editor that replaces some text."""
    script = "import sys, pathlib\np = pathlib.Path(sys.argv[1])\n"
    script += f"p.write_text(p.read_text().replace({old!r}, {new!r}))"
    monkeypatch.setenv("VISUAL", shlex.join([sys.executable, write("editor.py", script)]))


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("n VAR Byte; n = 200; n VAR Word; n = n * 2; n", [400]),
        ("m CON 2; x VAR Byte(m); m CON 3; x(2) = 5; y VAR Byte; y = 9; x(2)", [5]),
        ("a VAR Nib; w VAR Word; a VAR w.NIB1; w = $70; a", [7]),
        ("a VAR Byte : b VAR Byte; b = 7; a CON 3; a + b", [10]),
        ("t DATA 1,;  2; t DATA 8; READ t, B0; B0", [8]),
        ("big VAR Byte(26); forget big; w VAR Word; w = 1000; w", [1000]),
        ("Up: B0 = 1 : RETURN; forget Up; Up VAR Byte; Up = 4; Up", [4]),
        ("A: GOSUB B : RETURN; B: B0 = 6 : RETURN; GOSUB A; B0", [6]),
        ("f:; B0 = B0 + 1; ; B1 = 5; B0", [0]),
        ("f:; B0 = B0 + 1; ; g:; B0 = B0 + 10; RETURN; ; GOSUB f; B0", [1]),
        ("f:; B0 = B0 + 1; ; B0 = B0 + 2; RETURN; GOSUB f; B0", [3]),
        ("' {$STAMP BS2}; x VAR Byte; x = 5; x; f:; x = x + 1; RETURN; ; GOSUB f; x", [5, 6]),
        ("' {$STAMP BS2}; B0 = 1; ' {$STAMP BS2}; B0 = B0 + 1; ? B0", [2]),
        ("t DATA 1; u DATA 9; WRITE u, 77; t DATA 1, 2; READ u, B0; B0", [77]),
        ("1; exit; 2", [1]),
        ("DO; B0 = 3; EXIT; LOOP; B0", [3]),
    ],
)
def test_declaring_again_and_forgetting(lines, expected):
    assert values(lines) == expected


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("w VAR Word; a VAR w.BIT0; forget w", "w is kept, since it is still used"),
        ("forget it", "nothing is called it"),
        ("Up: RETURN; Up VAR Byte", "names clash: Up is already a label"),
        ("sample VAR Bit; load smooth", "both define sample"),
        ("load smooth; load wide", "smooth.bs2 is unloaded"),
        ("pritn 1", "did you mean print?"),
        ("hlep", "did you mean help?"),
        ("contniue", "did you mean continue?"),
        ("lost VAR Byte; losst", "did you mean lost?"),
        ("p/z 1", "no format /z"),
    ],
)
def test_what_goes_wrong_is_named(lines, message):
    assert message in repl(lines).err


def test_history():
    assert repl("B0 = 1; ; 2; history").out.splitlines()[-3:] == [
        "   1  B0 = 1",
        "   2  2",
        "   3  history",
    ]


@pytest.mark.parametrize("directives", [True, False])
def test_a_whole_program_can_be_pasted(directives):
    done = repl((PROGRAM if directives else PROGRAM.split("\n", 2)[2]) + "n; run")
    assert done.err == ""
    assert done.out.startswith("11\n33\ndone\n4  signed 4")
    assert done.out.count("11\n33\ndone\n") == 2


@pytest.mark.parametrize(
    "program",
    [
        'ON B0 GOSUB a, b; DEBUG "!"; END; a: DEBUG "ok" : RETURN; b: RETURN',
        'GOSUB LcdOut; DEBUG "!"; END; LcdOut: DEBUG "ok"; RETURN',
        'DEBUG "ok"; IF B0 = 0 THEN exit; DEBUG "no"; exit: DEBUG "!"',
        'DEBUG "ok"; GOTO done; B0 = 1; done; DEBUG "!"',
        'GOTO down; up; DEBUG "!"; END; down; DEBUG "ok"; GOTO up',
    ],
)
def test_pasted_programs_with_labels_of_every_kind(program):
    assert repl(program) == (0, "ok!\n", "")


def test_a_pasted_program_with_a_mistake_does_not_half_run():
    done = repl('DEBUG "ran"\n' + PROGRAM.replace("n * 11", "m * 11"))
    assert (done.out, done.err.count("error")) == ("", 1)


@pytest.mark.parametrize("form", ["restored", "as in the note", "with its algebra"])
def test_the_notes_first_listing_can_be_pasted(note, form):
    as_given, restored = note.read_text().split("`")[1], shared("note/restored/01.bs2").read_text()
    algebra = as_given.partition("'")[0].replace("   Yn =", "\n Yn =").replace("   Zn", "\n Zn")
    text = {"restored": restored, "as in the note": as_given}.get(form, f"{algebra}\n{restored}")
    done = cli("repl", stdin=f"{text}\nfeed getX:X=1600,0,0\ncontinue")
    assert "error" not in done.err
    assert "0\t1500\n0\t1406\n" in done.out  # 15/16 of 1600, and of that


def test_continue_runs_what_was_loaded_last(note):
    done = repl("load note/smooth; load note/stats; NN = 1; c", "--note", note)
    assert "min=" in done.out
    assert "\t" not in done.out
    assert values("load note/median; c; y; run; y", "--note", note) == [412, 412]


def test_a_statement_leaves_a_halted_program_where_it_was(write):
    write("p.bs2", "n VAR Byte\nn = 1\nn = n * 2\nDEBUG DEC n")
    assert "\n42\n" in repl('break 3; c; extra VAR Word; DEBUG "."; n = 21; c', "p.bs2").out


def test_loading_a_document_lists_its_listings(note):
    out = repl(f"load {note}").out
    assert " 13  " in out
    [command] = [line.strip() for line in out.splitlines() if "note/stats" in line]
    assert "min=" in repl(f"{command}; c").out


@pytest.mark.parametrize(
    ("flags", "stop", "steps"),
    [
        (["--steps", "5"], "steps", 5),
        (["--time", "1.5s"], "time", 3),
        (["--call", "up"], "return", 2),
    ],
)
def test_the_flags_are_obeyed(write, flags, stop, steps):
    write("p.bs2", "top:\nPAUSE 1000\nGOTO top\nup:\nB0 = 1\nRETURN")
    result = json.loads(repl("c", "p.bs2", "--json", *flags).out.splitlines()[-1])
    assert result["stop"] == stop
    assert result["steps"] in (steps, steps - (stop == "time"))


def test_save_writes_a_program_that_does_what_was_typed(write):
    lines = "n VAR Nib; gone VAR Bit; gone = 1; forget gone; n = 9; n VAR Word; "
    lines += "Twice: n = n * 2 : RETURN; GOSUB Twice; DEBUG DEC n; save mine; save mine.bs2"
    assert repl(lines).err == ""
    assert cli("run", "mine.bs2").out == "18"
    assert "save -f mine.bs2" in repl("save mine.bs2").err
    assert cli("run", "mine.bs2").out == "18"


@pytest.mark.parametrize("name", ["smooth", "median", "median-filter", "mode", "stats", "linear"])
def test_a_saved_routine_compiles(write, note, name):
    assert "error" not in repl(f"load note/{name}; save it.bs2", "--note", note).err
    assert bs2.load("it.bs2").image


@pytest.mark.parametrize(
    ("lines", "output"),
    [
        ('DEBUG "a"; DEBUG "b"; back', "a"),
        ('DEBUG "a"; reset; DEBUG "b"', "b"),
        ('load a.bs2; DEBUG "1"; c; DEBUG "2"', "1A"),
        ("load a.bs2; load b.bs2; forget b.bs2", "A"),
    ],
)
def test_save_holds_only_what_still_counts(write, lines, output):
    write("a.bs2", 'DEBUG "A"')
    write("b.bs2", 'DEBUG "B"')
    assert repl(f"{lines}; save it").err == ""
    assert cli("run", "it.bs2").out == output


def test_save_never_replaces_the_document(write):
    text = "```\nHIGH 0\nLOW 0\n```\n"
    assert "not overwritten" in repl(f"load {write('d.txt', text)} 1; save -f d.txt").err
    assert Path("d.txt").read_text() == text


def test_load_takes_the_sessions_version(write):
    write("p.bs2", 'DO\nDEBUG "a"\nLOOP')
    assert "aaa" in repl("load p.bs2; c", "--pbasic", "2.5", "--steps", "6").out


def test_a_saved_program_is_the_one_that_was_pasted(write):
    repl(PROGRAM + "save it.bs2")
    assert cli("run", "it.bs2").out == "11\n33\ndone\n"


def test_edit_changes_what_was_typed_and_keeps_values(write, monkeypatch):
    editor(monkeypatch, write, "* 2", "* 3")
    assert values("n VAR Word; n = 5; Up: n = n * 2 : RETURN; edit; GOSUB Up; n") == [15]


def test_an_edit_that_does_not_compile_changes_nothing(write, monkeypatch):
    editor(monkeypatch, write, "* 2", "* * *")
    done = repl("n VAR Word; n = 5; Up: n = n * 2 : RETURN; edit; GOSUB Up; n")
    assert "nothing is changed" in done.err
    assert done.out.startswith("10 ")


COUNTER = "n VAR Word\nFOR n = 1 TO 3\n  DEBUG DEC n * 100, CR\nNEXT\n"


@pytest.mark.parametrize(
    ("commands", "expected"),
    [
        ("c; run", "100\n200\n300\n"),
        ("b 2; c; r", "breakpoint 1 at p.bs2:2\n"),
        ("tbreak 3; c; info b; c", "no breakpoints or watches\n100\n200\n300\n"),
        ("display n * 2; display/x n; s", "1: n * 2 = 2\n2: n = $0001\nstep 1,"),
        ("display n; undisplay 1; s", "changed: n 0 -> 1\nstep 1,"),
        ("set n = -2; p/x n; p/d n; print /t n", "n = $FFFE\nn = -2\nn = %1111111111111110\n"),
        ("s; info locals", "n  Word  1\n"),
        ("info registers", "DIRS"),
    ],
)
def test_gdbs_commands(write, commands, expected):
    done = cli("debug", write("p.bs2", COUNTER), stdin=commands.replace("; ", "\n"))
    assert done.err == ""
    assert expected in done.out


@pytest.mark.posix
@pytest.mark.parametrize("console", ["debug", "repl"])
def test_after_an_edit_the_new_code_runs_and_breakpoints_follow(write, tmp_path, console):
    with Terminal(console, write("p.bs2", COUNTER), home=tmp_path) as terminal:
        prompt = "(bs2)" if console == "debug" else "bs2>"

        def command(text, until):
            terminal.wait_for_prompt(prompt)
            terminal.type(text + "\r", until=until)

        command("break 4", until="breakpoint 1 at p.bs2:4")
        write("p.bs2", "' a new line\n" + COUNTER.replace("100", "777"))
        command("step", until="this is the old code")
        command("reset", until="the new code is taken")
        command("continue", until="breakpoint 1 at p.bs2:5")
        assert "777" in terminal.lines
        write("p.bs2", "DEBUG nonsense")
        command("run", until="error 110")


def test_the_debuggers_edit_reloads(write, monkeypatch):
    editor(monkeypatch, write, "100", "2")
    assert "2\n4\n6\n" in cli("debug", write("p.bs2", COUNTER), stdin="edit\nc").out
    assert "* 2" in Path("p.bs2").read_text()


@pytest.mark.posix
@pytest.mark.parametrize("console", ["debug", "repl"])
def test_debugin_reads_the_keyboard(write, tmp_path, console):
    source = V25 + 'DO\nDEBUG "number? "\nDEBUGIN DEC W0\nDEBUG "twice is ", DEC W0 * 2, CR\nLOOP'
    with Terminal(console, write("p.bs2", source), home=tmp_path) as terminal:
        prompt = "(bs2)" if console == "debug" else "bs2>"
        terminal.wait_for_prompt(prompt)
        terminal.type("continue\r", until="number?")
        terminal.type("21\r", until="twice is 42")
        assert "number? 21" in terminal.lines
        terminal.type("\x03", until="interrupted")
        terminal.wait_for_prompt(prompt)
        terminal.type("back 2\r", until="back 2")
        terminal.wait_for_prompt(prompt)
        terminal.type("p W0\r", until="W0 = 21")


@pytest.mark.posix
@pytest.mark.parametrize("marks", [("\x1b[200~", "\x1b[201~\r"), ("", "")])
def test_pasting_on_a_terminal_with_or_without_brackets(tmp_path, marks):
    with Terminal("repl", home=tmp_path) as terminal:
        terminal.wait_for_prompt("bs2>")
        text = PROGRAM.replace("\n  ", "\n\t").replace("\n", "\r")
        terminal.child.send(marks[0] + text + marks[1])
        terminal.wait_until(lambda: "done" in terminal.lines)
        assert terminal.lines[terminal.lines.index("done") - 2 :][:2] == ["11", "33"]
