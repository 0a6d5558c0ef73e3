"""How a rig describes a listing, so as to find it under any number."""

from typing import NamedTuple

_VERBS = ("declares", "has the label", "calls", "uses")


class ListingDescription(NamedTuple):
    declares: tuple[str, ...] = ()  # all of its variables and constants
    labels: tuple[str, ...] = ()  # some of its labels
    calls: tuple[str, ...] = ()  # all of the subroutines that it calls
    uses: tuple[str, ...] = ()  # some of its other names, commands, operators and numbers

    def __str__(self) -> str:
        facts = [
            f"{verb} {' '.join(names)}" for verb, names in zip(_VERBS, self, strict=True) if names
        ]
        return " and ".join(filter(None, [", ".join(facts[:-1]), facts[-1]]))
