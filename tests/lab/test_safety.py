"""A failure never passes, no file is lost, and no text acts on the terminal."""

import os
import signal
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from bs2.render import command_line
from command import BS2, PATIENCE, V25, cli, environment, eventually, process, start
from terminal import Terminal

pytestmark = pytest.mark.slow


FAILING = "DEBUG DEC 1\n' expect: 2"
LOGGER = V25 + 'WRITE 0, 42\nDO : DEBUG "tick", CR : PAUSE 100 : LOOP'
SWEEP = ["sweep", "p.bs2", "--over", "B0=0..9", "--result", "B0", "--reference"]


def shell(command):
    done = subprocess.run(
        f"{sys.executable} -m bs2 {command}",
        shell=True,
        capture_output=True,
        text=True,
        errors="replace",
        timeout=PATIENCE,
        env=environment(),
    )
    assert "Traceback" not in done.stderr
    assert "Exception ignored" not in done.stderr
    return done


@pytest.mark.parametrize(
    "words",
    [
        ["test", "p.bs2", "--junit", "j.xml"],
        [*SWEEP, "99"],
        ["check", "p.bs2", "bad.bs2"],
        ["run", "hang.bs2"],
        ["run", "hang.bs2", "--json"],
    ],
)
def test_the_exit_code_survives_a_closed_pipe(write, words):
    write("p.bs2", FAILING)
    write("bad.bs2", "nonsense here")
    write("hang.bs2", 'DEBUG "x"\ntop: B0 = B0 + 1\nGOTO top')
    reading, writing = os.pipe()
    os.close(reading)
    with start(*words, stdout=writing, stderr=writing) as child:
        os.close(writing)
        assert child.wait(PATIENCE) == 1
    assert Path("j.xml").exists() == ("--junit" in words)


@pytest.mark.posix
@pytest.mark.parametrize(
    "command",
    [
        "run smooth >&-",
        "repl <&-",
        "--help >/dev/full",
        "run smooth >/dev/full",
        "run smooth --feed /dev/zero",
        "repl </dev/zero",
        "run deep.toml",
        "run deeper.toml",
        "run endless.toml",
    ],
)
def test_odd_streams_and_endless_inputs_get_a_message(write, command):
    write("deep.toml", "expect.variables" + ".a" * 2000 + " = 1")
    write("deeper.toml", "expect = { variables" + ".a" * 2000 + " = 1 }")
    Path("endless.toml").symlink_to("/dev/zero")
    done = shell(command)
    assert (done.returncode, done.stderr.startswith("error: ")) == (2, True)


@pytest.mark.posix
@pytest.mark.parametrize(
    "command",
    [
        "run d.txt --listing 1 --vcd d.txt",
        "run d.txt --listing 1 --lcov link",
        "run smooth --feed n.dat --vcd ./n.dat",
        "run smooth --feed - --vcd n.dat <n.dat",
        "run p.bs2 --part 'ping pin=1 source=n.dat' --vcd n.dat",
        "run p.bs2 --eeprom e.dat --vcd e.dat",
        "debug d.txt --listing 1 --vcd d.txt </dev/null",
        "repl d.txt --listing 1 --vcd d.txt </dev/null",
        "test r.toml --junit n.dat",
        "test note --note d.txt --lcov d.txt",
        "build d.txt --listing 1 -o d.txt",
    ],
)
def test_no_output_replaces_an_input(write, command):
    files = {"d.txt": "```\nHIGH 0\nEND\n```\n", "n.dat": "1\n2\n", "e.dat": "\0" * 2048}
    files |= {"p.bs2": "END", "r.toml": 'extends = "smooth"\nfeed = "n.dat"\nexpect.stop = "feed"'}
    for name, text in files.items():
        write(name, text)
    os.link("d.txt", "link")
    assert shell(command).returncode == 2
    assert {name: Path(name).read_text() for name in files} == files


def test_build_replaces_an_image_but_not_a_log(write):
    source = "n DATA 0\ntable DATA %d\nWRITE n, 42"
    for value in (1, 2):
        assert cli("build", write("p.bs2", source % value)).code == 0
    cli("run", "p.bs2", "--eeprom", "p.bin")
    write("p.bs2", source % 3 + "\nEND")
    assert (cli("build", "p.bs2").code, Path("p.bin").read_bytes()[:2]) == (2, bytes([42, 2]))
    assert cli("build", "p.bs2", "--force").code == 0


@pytest.mark.posix
@pytest.mark.parametrize("number", ["SIGHUP", "SIGQUIT", "SIGUSR1"])
@pytest.mark.parametrize("command", ["run", "debug"])
def test_every_signal_saves_the_files(write, number, command):
    flags = ["--eeprom", "e.bin", "--vcd", "w.vcd", "--realtime"]
    with start(command, write("p.bs2", LOGGER), *flags) as child:
        child.stdin.write(b"continue\n")
        child.stdin.flush()
        while child.stdout.readline() not in (b"tick\n", b""):
            pass
        child.send_signal(getattr(signal, number))
        assert child.wait(PATIENCE) == 130
    assert Path("e.bin").read_bytes()[0] == 42
    assert "\n#" in Path("w.vcd").read_text()
    assert sorted(os.listdir()) == ["e.bin", "p.bs2", "w.vcd"]


def test_one_run_owns_an_eeprom_file_and_saves_as_it_goes(write):
    with start("run", write("p.bs2", LOGGER), "--eeprom", "e.bin", "--realtime") as child:
        try:
            eventually(Path("e.bin").exists)
            second = cli("run", "p.bs2", "--eeprom", "e.bin", "--steps", "9")
        finally:
            child.kill()
    assert (second.code, second.out, "in use by another run" in second.err) == (2, "", True)
    assert Path("e.bin").read_bytes()[0] == 42
    assert cli("run", "p.bs2", "--eeprom", "e.bin", "--steps", "9").code == 0


@pytest.mark.posix
def test_a_read_only_folder_is_refused_before_the_run(write):
    write("kept/e.bin", bytes(2048))
    Path("kept").chmod(0o555)
    done = cli("run", write("p.bs2", LOGGER), "--eeprom", "kept/e.bin", "--steps", "9")
    assert (done.code, done.out) == (2, "")


@pytest.mark.parametrize(
    "encoding", ["utf-16-le", "utf-16-be", "utf-16", "utf-32", "cp1251", "utf-8-sig"]
)
@pytest.mark.parametrize("ending", ["", "\r\n", "\r\n\x1a"])
def test_update_keeps_all_else_byte_for_byte(write, encoding, ending):
    text = "' \u0414\u0430\u0442\u0447\u0438\u043a\r\nDEBUG DEC 1\n' expect: {}\r\nEND" + ending
    write("p.bs2", text.format(2).encode(encoding))
    assert cli("test", "p.bs2", "--update").code == 0
    assert Path("p.bs2").read_bytes() == text.format(1).encode(encoding)


@pytest.mark.posix
def test_update_leaves_a_read_only_file(write):
    Path(write("p.bs2", FAILING)).chmod(0o444)
    done = cli("test", "p.bs2", "--update")
    assert (done.code, "read-only" in done.err, Path("p.bs2").read_text()) == (1, True, FAILING)


@pytest.mark.parametrize("reference", ["ends.py:f", "exits.py:f", "10**400", "exit(0)", "top.py:f"])
@pytest.mark.parametrize("jobs", [1, 2])
def test_a_sweep_whose_reference_misbehaves_fails_with_a_message(write, reference, jobs):
    write("p.bs2", "END")
    write("ends.py", "import os\ndef f(B0): os._exit(0)")
    write("exits.py", "import sys\ndef f(B0): sys.exit(0)")
    write("top.py", "import sys\nsys.exit(0)")
    done = process(*SWEEP, reference, "--jobs", jobs)
    assert (done.code, done.err.startswith("error: ")) == (2, True)


@pytest.mark.posix
def test_no_worker_outlives_its_sweep(write):
    write("p.bs2", "END")
    write("slow.py", "import time\ndef f(B0): print(flush=True); time.sleep(999)")
    with start(*SWEEP, "slow.py:f", "--jobs", "2") as child:
        child.stdout.readline()
        child.kill()
        child.communicate(timeout=PATIENCE)  # the pipe ends only once every worker has gone
    assert child.returncode == -signal.SIGKILL


@pytest.mark.posix
def test_names_stay_text(write):
    name = write("e\x1b[2Jvil.bs2", "DEBUG DEC 1, CR, DEC 2\n' expect: 3")
    write(
        "r.toml",
        'program = "e\\u001b[2Jvil.bs2"\n[[case]]\nname = "\\u001b[2J\\uffff"\nexpect.time = 9',
    )
    runs = [process("run", name, "--plot", "--coverage", "--profile"), process("run", "--\x1b[2J")]
    runs += [process("test", "--coverage", "--junit", "j.xml"), process("map", name)]
    pytest_run = [sys.executable, "-m", "pytest", "-v", "-p", "no:cacheprovider", "--color=no"]
    texts = [subprocess.run(pytest_run, capture_output=True, text=True).stdout]
    runs.append(process("test", name, "--update"))
    assert "2 failed" in texts[0]
    assert not any("\x1b" in text for text in [*texts, *(run.out + run.err for run in runs)])
    assert ElementTree.parse("j.xml").getroot().get("failures") == "2"


@pytest.mark.posix
def test_lcov_names_a_file_in_its_own_bytes(write):
    name = write(os.fsdecode(b"caf\xe9.bs2"), "HIGH 0")
    assert subprocess.run([*BS2, "run", name, "--lcov", "c.info", "-q"]).returncode == 0
    assert b"caf\xe9.bs2\n" in Path("c.info").read_bytes()


@pytest.mark.posix
def test_home_and_cls_leave_the_shells_text_alone(write, tmp_path):
    source = V25 + 'DEBUG "one", CR, "two", CLS, "abc", CR, "def", HOME, "X"'
    with Terminal("run", write("p.bs2", source), "--steps", "9", home=tmp_path) as terminal:
        terminal.show("$ earlier\r\n$ bs2 run\r\n")
        terminal.wait_for("the program ended")
        assert terminal.lines[:4] == ["$ earlier", "$ bs2 run", "Xbc", "def"]


def test_a_backslash_stays_in_a_path(write, monkeypatch):
    write("C:\\Users\\me\\a b.bs2", "DEBUG DEC 7")
    assert "\n7\n" in cli("repl", stdin='load "C:\\Users\\me\\a b.bs2"\nc').out
    monkeypatch.setattr(command_line, "IS_WINDOWS", True)
    words = map(command_line.quoted, ["C:\\x\\n.txt", "m CON 8", "x=1,2"])
    assert " ".join(words) == 'C:\\x\\n.txt "m CON 8" "x=1,2"'


@pytest.mark.parametrize("words", [["run", "menu"], ["repl", "menu"], ["test", "smooth"]])
def test_the_commands_need_nothing_that_only_posix_has(words):
    hidden = "import sys; sys.modules.update(dict.fromkeys(['termios', 'tty', 'pty', 'resource']))"
    code = f"{hidden}; from bs2.cli import main; main()"
    done = subprocess.run([sys.executable, "-c", code, *words], input=b"q", capture_output=True)
    assert done.returncode == 0, done.stderr
