"""Whether a program writes one EEPROM location so often that it will wear out."""

from bs2.text import duration
from bs2vm.clock import SECOND
from bs2vm.machine import Machine

SAMPLE = 100  # writes to one location, over which its rate is judged
ACCEPTABLE_LIFE = 365 * 86400  # seconds


class Wear:
    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self._writes: dict[tuple[int, int], tuple[int, int]] = {}  # how many, and since when

    def record(self, slot: int, location: int) -> str | None:
        """Count a write, and give a warning if it is due."""
        now, endurance = self._machine.clock.now, self._machine.model.eeprom_writes
        count, since = self._writes.pop((slot, location), (0, now))
        if count < SAMPLE:
            self._writes[slot, location] = (count + 1, since)
            return None
        interval = (now - since) / SECOND / SAMPLE
        if interval * endurance >= ACCEPTABLE_LIFE:
            return None
        return (
            f"location {location} is written every {duration(interval)}, "
            f"which uses up its {endurance:,} writes in {duration(interval * endurance)}"
        )
