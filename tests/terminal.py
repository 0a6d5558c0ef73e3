"""The `bs2` command on a real pseudo-terminal of 80 columns, with the screen emulated."""

import os
import time

import pyte

from command import BS2, PATIENCE, environment

if os.name == "posix":  # Tests that use a Terminal are marked `posix`.
    import pexpect

ROWS, COLUMNS = 40, 80


class Terminal:
    def __init__(self, *words, home):
        self.screen = pyte.Screen(COLUMNS, ROWS)
        self._stream = pyte.ByteStream(self.screen)
        self.child = pexpect.spawn(
            BS2[0],
            [*BS2[1:], *map(str, words)],
            dimensions=(ROWS, COLUMNS),
            env=environment(TERM="xterm", XDG_STATE_HOME=str(home), COLUMNS=str(COLUMNS)),
        )
        self.screen.write_process_input = self.child.send  # answers "where is the cursor?"

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.child.close(force=True)

    @property
    def lines(self):
        return [line.rstrip() for line in self.screen.display]

    def show(self, text):
        """Put text on the screen, as the shell would have before the command."""
        self._stream.feed(text.encode())

    def wait_until(self, condition):
        give_up = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < give_up, "\n".join(self.lines)
            try:
                self._stream.feed(self.child.read_nonblocking(4096, 0.05))
            except pexpect.TIMEOUT:
                continue
            except pexpect.EOF:
                assert condition(), "\n".join(self.lines)

    def wait_for(self, text):
        self.wait_until(lambda: any(text in line for line in self.lines))

    def wait_for_prompt(self, prompt):
        self.wait_until(lambda: self.lines[self.screen.cursor.y] == prompt)

    def type(self, keys, until):
        self.child.send(keys)
        self.wait_for(until)

    def exit_code(self):
        self.child.expect(pexpect.EOF, timeout=PATIENCE)
        self.child.close()
        return self.child.exitstatus
