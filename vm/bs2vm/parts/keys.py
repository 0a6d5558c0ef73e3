"""What the parts with named keys share."""

from collections import deque
from collections.abc import Iterable, Sequence

from bs2vm.parts.part import REMEMBERED, Part

Presses = Iterable[tuple[str | int, float]]  # each a key and its time


class KeyedPart(Part):
    """Its keys are pressed at set times, or by `press`."""

    _SHOWN = 12  # keys in the summary

    def __init__(
        self, pins: Iterable[int | str], keys: Sequence[str], presses: Presses, hold: float
    ) -> None:
        super().__init__(*pins)
        self._keys, self._hold = tuple(keys), hold
        self._presses = tuple((self._key(key), time) for key, time in presses)
        self.pressed: list[str] = []
        self.history: deque[str] = deque(maxlen=REMEMBERED)

    def _key(self, name: str | int) -> str:
        for key in self._keys:
            if key.lower() == str(name).lower():
                return key
        raise ValueError(f"there is no key {name!r}: use {' '.join(self._keys)}")

    def _on_keys(self) -> None:
        """A key has gone down or come up."""

    def on_attach(self) -> None:
        self._on_keys()
        for key, time in self._presses:
            self.after(time - self.now, self.press, key)

    def press(self, key: str | int, seconds: float | None = None) -> None:
        """Press a key now, and let go after so long, or else after `hold`."""
        key = self._key(key)
        self.pressed.append(key)
        self.history.append(key)
        self._on_keys()
        self.after(self._hold if seconds is None else seconds, self._release, key)

    def _release(self, key: str) -> None:
        self.pressed.remove(key)
        self._on_keys()

    def summary(self) -> str:
        if not self.history:
            return "no key was pressed"
        latest = " ".join([*self.history][-self._SHOWN :])
        return f"{'last ' if len(self.history) > self._SHOWN else ''}pressed {latest}"
