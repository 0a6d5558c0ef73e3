"""`bs2 debug` and `bs2 repl`, through pipes and on a terminal."""

import json

import pytest

import bs2
from bs2.terminal.console.commands import COMMANDS
from command import V25, cli, process
from terminal import Terminal

pytestmark = pytest.mark.slow


SOURCE = (
    V25
    + """total VAR Word
carry VAR total.BIT15
DO
  GOSUB Sense       ' [bold red]not markup[/] \x9b2J and far too long for eighty columns to hold
  total = total + B4
  DEBUG "[blue]", DEC total, CR
LOOP
"""
)


def debug(write, commands, *flags):
    flags = flags or ("--feed", "Sense:B4=5,6,7")
    return cli("debug", write("p.bs2", SOURCE), *flags, stdin=commands.replace("; ", "\n"))


def values(lines):
    """The decimal values that the REPL printed."""
    return [
        int(line.split()[0])
        for line in cli("repl", stdin=lines).out.splitlines()
        if "signed" in line
    ]


def test_a_stop_shows_source_changes_output_and_time(write):
    done = debug(write, "b 8; c")
    assert done.out.splitlines()[-7:-1] == [
        "[blue]5",
        "breakpoint 1 at p.bs2:8",
        "     6    total = total + B4",
        '     7    DEBUG "[blue]", DEC total, CR',
        "*>   8  LOOP",
        "changed: total 0 -> 5",
    ]
    assert done.out.splitlines()[-1].startswith("step 4, time ")
    assert "[bold red]not markup[/]" in done.out
    assert "\x9b" not in done.out


@pytest.mark.parametrize(
    ("commands", "expected"),
    [
        ("s; ; p total", "total = 5 "),
        ("set total = 32767; watch carry; c", "watch 1 on carry: 0 -> 1"),
        ("total = -1; p total", "65535  signed -1  $FFFF  %1111111111111111"),
        ("b 6 if B4 = 7; c; p total", "total = 11 "),
        ("b 6; b 7; d 1; c; where", "#0  p.bs2:7"),
        ("c; back 4; p total", "total = 11 "),
        ("c; feed Sense:B4=100; c", "[blue]118"),
        ("c; reset; n 2; vars", "total  Word  5"),
        ("n 2; ram", "B1  $00 %00000000   0  total.BYTE1  [carry = total.BIT15]"),
        ("pin 0=1; pins", "INS    0" + "  0" * 14 + "  1"),
        ("s; explain", "#1  total + B4  0 + 5  = 5"),
        ("si", "Sense, which is supplied from outside"),
        ("list 1", "     2  total VAR Word"),
        ("q; p 1", "step 0"),
    ],
)
def test_commands(write, commands, expected):
    done = debug(write, commands)
    assert (done.code, done.err) == (0, "")
    assert expected in done.out


@pytest.mark.parametrize(
    "argument", ["", "nonsense", "0", "-1", "99999", "1 if", "(", "a=b", "=", "\xb2"]
)
def test_no_argument_breaks_any_command(write, argument):
    lines = [
        f"{command.names[0]} {argument}" for command in COMMANDS if "quit" not in command.names
    ]
    assert "1 + 1 = 2 " in debug(write, "; ".join([*lines, "p 1 + 1"])).out


def test_a_missing_subroutine_can_be_fed_later(write):
    done = debug(write, "c; feed Sense:B4=9; c", "--json")
    assert "--feed Sense:" in done.err
    assert json.loads(done.out.splitlines()[-1])["output"] == "[blue]9\r"


def test_hazards_are_on_by_default(write):
    write("h.bs2", "B0 = 256")
    assert "hazard" in cli("debug", "h.bs2", stdin="c").err
    assert "hazard" not in cli("debug", "h.bs2", "--no-hazards", stdin="c").err


def test_an_image_that_no_source_gives_steps_by_instruction(write):
    image = int.from_bytes(bs2.compile("HIGH 1\nLOW 2").image, "little")
    write("p.bin", (image | 1 << 8 * 2048 - 56).to_bytes(2048, "little"))  # a bit after the END
    assert "LOW pin(2)" in cli("debug", "p.bin", stdin="s\nlist\nbt\nram").out


def test_variables_keep_their_values_when_a_declaration_moves_them():
    lines = "b VAR Byte\nf VAR Bit\nb = 200 : f = 1\nw VAR Word(2)\nb\nf\nw(0)\nB4\nb + 100 / 7"
    assert values(lines) == [200, 1, 0, 200, 42]


def test_a_mistake_costs_only_its_line():
    lines = "a VAR Byte(25)\nw VAR Word\nn VAR Byte\nn = = 1\n"
    lines += "FOR n = 1 TO 3\nbad line\na = a + n\nNEXT\nnope\na(0)"
    done = cli("repl", stdin=lines)
    assert "error 126" in done.err
    assert done.out.startswith("6  signed 6")


def test_blocks_subroutines_data_and_feeds():
    lines = """n VAR Word
SELECT n
CASE 0
n = 5
ENDSELECT
Twice:
  n = n * 2
  RETURN
GOSUB Twice
table DATA 1,
  2
WRITE table, n
more DATA 3
READ table, n
n
READ table + 1, n
n
feed Sense:n=7,8
GOSUB Sense
wide VAR Word
GOSUB Sense : GOSUB Twice
n
Twice: n = n + 2 : RETURN
GOSUB Twice
n
"""
    assert values(lines) == [10, 2, 16, 18]


def test_an_unfinished_block_is_reported_at_the_end_of_input():
    assert "error 170" in cli("repl", stdin="DO\nHIGH 1").err


def test_loading_a_file_and_stepping_into_its_subroutine(write):
    write("old.bs2", "k VAR Byte\nloop:\nGOTO loop\nbump:\nk = k + 1\nk = k * 3\nRETURN")
    lines = "load old.bs2\nGOSUB bump\nk\nbreak 6\nGOSUB bump\nk\nk = 10\ncontinue\nk"
    assert values(lines) == [3, 4, 30]
    assert "only compiles as 2.0" in cli("repl", "old.bs2", stdin="DO").err
    assert "no file" in cli("repl", stdin="load absent.bs2").err


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_loaded_files_strings_keep_the_files_bytes(write, encoding):
    write("p.bs2", 'DEBUG "\xb0"'.encode(encoding))
    result = json.loads(cli("repl", "p.bs2", "--json", stdin="continue").out.splitlines()[-1])
    assert result["output"].encode("latin-1") == "\xb0".encode(encoding)


@pytest.mark.parametrize("values", ["", ",", "[]"])
def test_set_needs_a_value(write, values):
    assert "use it as: set" in debug(write, f"set total = {values}").err


def test_loading_listings_of_the_note(note):
    lines = f"load {note} 8\nload {note} 9,10\nset x = 9,1,8,2,7,3,5\nGOSUB findmedian\ny"
    assert values(lines) == [5]


@pytest.mark.posix
def test_a_real_pipe(write):
    assert process("repl", stdin=b'\xef\xbb\xbf1 + 1\r\nDEBUG "\xb0"').out.splitlines()[1] == "\xb0"


@pytest.mark.posix
def test_the_debugger_on_a_terminal(write, tmp_path):
    source = SOURCE.replace("DEBUG", "IF B4 THEN DEBUG").replace("[blue]", "under way")
    words = ("debug", write("p.bs2", source), "--feed", "Sense:B4=step(1, 0, at=9)")
    with Terminal(*words, home=tmp_path) as terminal:
        terminal.wait_for_prompt("(bs2)")
        [current] = [row for row, line in enumerate(terminal.lines) if line.startswith(" >")]
        assert "[bold red]not markup[/]" in terminal.lines[current]
        assert terminal.lines[current].endswith("\N{HORIZONTAL ELLIPSIS}")
        assert (
            terminal.screen.buffer[current][terminal.lines[current].index("GOSUB")].fg == "magenta"
        )
        terminal.type("reverse-c\t", until="(bs2) reverse-continue")
        terminal.type("\x15p to\t\r", until="total = 0")
        terminal.wait_for_prompt("(bs2)")
        terminal.type("continue\r", until="under way9")
        terminal.type("\x03", until="changed: total 0 -> ")
        terminal.wait_for_prompt("(bs2)")
        terminal.child.sendeof()
        assert terminal.exit_code() == 0


@pytest.mark.posix
def test_the_repl_on_a_terminal_remembers_its_history(tmp_path):
    with Terminal("repl", home=tmp_path) as terminal:
        terminal.wait_for_prompt("bs2>")
        terminal.child.send("DO\r")
        terminal.wait_for_prompt("...")
        terminal.child.sendintr()
        terminal.wait_for_prompt("bs2>")
        terminal.type("6 * 7\r", until="42  signed 42")
        terminal.wait_for_prompt("bs2>")
        terminal.type("help\r", until="Enter repeats")
        assert all(line.split()[0].islower() for line in terminal.lines[5:30] if line)
    with Terminal("repl", home=tmp_path) as terminal:
        terminal.wait_for_prompt("bs2>")
        terminal.type("\x1b[A\x1b[A", until="bs2> 6 * 7")
