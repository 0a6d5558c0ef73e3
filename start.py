"""Sets up a virtual environment in .venv, and runs a command in it. It needs only Python 3.11.

python3 start.py bs2 run smooth     the product
python3 start.py bs2 web            the workbench in the browser
python3 start.py pytest             the tests
python3 start.py bench              the benchmarks
"""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(SCRIPTS / "python")

# What a command needs installed; any other is a development tool.
EXTRAS = {
    "bs2": "[fast]",
    "bs2 prove": "[fast,prove]",
    "bs2 lsp": "[editor]",
    "bs2 web": "[node]",
    "bench": "[bench,editor,fast,prove]",
}


@contextmanager
def taking_turns() -> Iterator[None]:
    """A second start.py waits for the first to install. The system frees the lock on any exit."""
    VENV.mkdir(exist_ok=True)
    with (VENV / "start.lock").open("a") as file:
        if sys.platform == "win32":
            import msvcrt

            while True:
                with suppress(OSError):
                    msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
                    break
                time.sleep(0.2)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX)
        yield


def set_up(extras: str) -> None:
    """Install again only when the project's settings, or its place, have changed."""
    receipt = VENV / f"installed{extras}"
    wanted = f"{ROOT}\n{(ROOT / 'pyproject.toml').read_text('utf-8')}"
    if receipt.exists() and receipt.read_text("utf-8") == wanted:
        return
    print(f"installing into {VENV}", file=sys.stderr)
    if not any(SCRIPTS.glob("pip*")):
        import venv

        venv.create(VENV, with_pip=True)
    install = [PYTHON, "-m", "pip", "install", "-q", "--disable-pip-version-check"]
    # Native speed is not to be had on every system, and everything works without it.
    choices = [extras, ""] if extras == "[fast]" else [extras]
    if all(
        subprocess.call([*install, "-e", f".{each}"], cwd=ROOT, stdout=sys.stderr)
        for each in choices
    ):
        sys.exit("the installation failed")
    receipt.write_text(wanted, "utf-8")


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("bs2lab needs Python 3.11 or later")
    if len(sys.argv) < 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    tool, *arguments = sys.argv[1:]
    with taking_turns():
        set_up(EXTRAS.get(" ".join(sys.argv[1:3]), EXTRAS.get(tool, "[dev]")))
    program = [str(ROOT / "bench" / "run.py")] if tool == "bench" else ["-m", tool]
    command = [PYTHON, *program, *arguments]
    if tool == "bs2":  # so that the commands which it suggests run as printed
        start = f'"{sys.argv[0]}"' if " " in sys.argv[0] else sys.argv[0]
        os.environ["BS2_COMMAND"] = f"{'py' if os.name == 'nt' else 'python3'} {start} bs2"
    if os.name == "posix":
        os.execv(PYTHON, command)  # so that signals reach the command itself
    sys.exit(wait_for(command))


def wait_for(command: list[str]) -> int:
    """The command hears Ctrl-C too, and its exit code says what came of it."""
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:  # It came while installing.
        sys.exit(130)
