"""The state of a run on symbols, for those inputs that take one way through the program."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import takewhile

from bs2.proofs.printing import SymbolicOutput
from bs2.proofs.ram import SymbolicRam
from bs2.proofs.terms import Value, both, either, negation

Route = tuple[Value, ...]  # the conditions that have held, in their order


@dataclass
class SymbolicPath:
    pc: int
    stack: tuple[int, ...]
    ram: SymbolicRam
    routes: tuple[Route, ...] = ((),)  # An input has come by one of them.
    printed: SymbolicOutput = SymbolicOutput()  # noqa: RUF009 (it is immutable)
    taken: tuple[int, ...] = ()  # the address of the hook, for each sample that it has read
    stop: str = ""  # "end" or "feed", once it is over

    @property
    def guard(self) -> Value:
        """True for the inputs that take this path."""
        return both(*_as_one(self.routes))

    @property
    def key(self) -> tuple[object, ...]:
        """Paths with the same key can be merged."""
        return self.pc, self.stack, self.printed.shape, self.taken, self.stop

    def split(self, truth: Value, pc: int) -> SymbolicPath:
        return replace(self, pc=pc, routes=((*_as_one(self.routes), truth),), ram=self.ram.copy())

    def merged(self, other: SymbolicPath) -> SymbolicPath:
        routes = [*self.routes]
        for route in other.routes:  # Once both ways of a condition have met, it is dropped.
            while route and (sibling := (*route[:-1], negation(route[-1]))) in routes:
                routes.remove(sibling)
                route = route[:-1]
            routes.append(route)
        is_this = _after(self.routes, len(_shared(self.routes + other.routes)))
        return replace(
            self,
            routes=tuple(routes),
            ram=self.ram.merged(is_this, other.ram),
            printed=self.printed.merged(is_this, other.printed),
        )


def _shared(routes: tuple[Route, ...]) -> Route:
    same = takewhile(lambda column: len(set(column)) == 1, zip(*routes, strict=False))
    return tuple(column[0] for column in same)


def _after(routes: tuple[Route, ...], skipped: int) -> Value:
    return either(*(both(*route[skipped:]) for route in routes))


def _as_one(routes: tuple[Route, ...]) -> Route:
    if len(routes) == 1:
        return routes[0]
    return (*(shared := _shared(routes)), _after(routes, len(shared)))
