"""The keys that a person presses while a program runs, read through prompt_toolkit."""

import queue
import signal
import threading
from _thread import interrupt_main
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from prompt_toolkit.input import Input, create_input
from prompt_toolkit.input.typeahead import get_typeahead, store_typeahead
from prompt_toolkit.key_binding import KeyPress
from prompt_toolkit.keys import Keys

_POLL_SECONDS = 0.01
# What the Debug Terminal sends for them. Keys with no character, such as arrows, send nothing.
_TYPED: dict[str, str] = {Keys.Enter: "\r", Keys.ControlJ: "\r", Keys.Backspace: "\b"}


class Keyboard:
    """A thread reads the keys, so that Ctrl-C answers whatever the program is doing."""

    def __init__(self, terminal: Input) -> None:
        self._terminal = terminal
        self._keys: queue.SimpleQueue[KeyPress] = queue.SimpleQueue()
        self._closing = threading.Event()
        for key in get_typeahead(terminal):
            self._keys.put(key)
        self._thread = threading.Thread(target=self._listen, daemon=True)
        self._thread.start()

    def key(self, timeout: float) -> KeyPress | None:
        try:
            return self._keys.get(timeout=timeout)
        except queue.Empty:
            return None

    def close(self) -> None:
        """Keys that nothing took are left for the next prompt."""
        self._closing.set()
        self._thread.join()
        store_typeahead(self._terminal, list(iter(lambda: self.key(0), None)))

    def _listen(self) -> None:
        while not self._closing.wait(_POLL_SECONDS) and not self._terminal.closed:
            for key in self._terminal.read_keys() or self._terminal.flush_keys():
                if key.key == Keys.ControlC:
                    interrupt_main(signal.SIGINT)
                else:
                    self._keys.put(key)


@contextmanager
def keyboard() -> Iterator[Keyboard]:
    terminal = create_input()
    with terminal.raw_mode():
        keys = Keyboard(terminal)
        try:
            yield keys
        finally:
            keys.close()


def typed_bytes(key: KeyPress) -> bytes:
    if key.key == Keys.BracketedPaste:
        text = key.data.replace("\r\n", "\r").replace("\n", "\r")
    else:
        text = _TYPED.get(key.key, key.data if len(key.data) == 1 else "")
    return text.encode("cp1252", "replace")


class Typing:
    """The keyboard as the line on pin 16. Ctrl-D ends its input."""

    is_live = True

    def __init__(
        self, keys: Keyboard, echo: Callable[[bytes], None], is_wanted: Callable[[], bool]
    ) -> None:
        """A key is only taken while `is_wanted`, so those that the program never reads are kept."""
        self._keys, self._is_wanted = keys, is_wanted
        self._echo = echo  # the programming port echoes all it receives

    def read(self, timeout: float) -> bytes | None:
        if not self._is_wanted() or not (key := self._keys.key(timeout)):
            return b""
        if key.key == Keys.ControlD:
            return None
        self._echo(data := typed_bytes(key))
        return data
