"""Leads from a document, or from listings that do not run as they stand, to a command that does."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from bs2.board.compiling import load_project
from bs2.board.flow import is_subroutine, uncalled_subroutines
from bs2.board.listings import open_document
from bs2.board.slot import Slot
from bs2.errors import InputError
from bs2.render.command_line import CommandLine, Flag
from bs2.rigs.setup import Setup
from bs2.targets.compile_hints import dialect_hint, guessed_feeds, missing_labels, try_loading
from bs2.targets.fitting_rigs import ready_routines, rigs_for
from bs2.text import counted, harmless
from bs2parser.documents import Document
from bs2parser.errors import CompileError
from bs2vm.errors import RunError
from bs2vm.image.instructions import Access

MOST_LISTINGS = 200  # that are shown or searched, since each may need its line breaks recovered
_TRIAL_STEPS = 100_000


def contents(document: Document, most: int | None = None) -> Iterator[str]:
    """A line for each listing."""
    for number in range(1, min(len(document), most or len(document)) + 1):
        listing = document.listing(number)
        lines = listing.text.strip().split("\n")
        size = counted(len(lines), "line") if listing.is_code else "not code"
        yield f"{number:>3}  {size:>9}  {harmless(' '.join(lines[0].split()))[:60]}"


def overview(path: Path, typed: CommandLine, in_full: bool = False) -> list[str]:
    """What a document offers. Nothing, if no listing of it is code."""
    try:
        document = open_document(path)
        if (routines := ready_routines(path, typed)) and not in_full:
            return routines
        code = [n for n in _numbers(document) if document.listing(n).is_code]
    except (InputError, OSError):
        return []
    if not code:
        return []
    whole = (n for n in code if "$STAMP" in document.listing(n).text.upper())
    command = typed.without("--listing").plus(("--listing", str(next(whole, code[0]))))
    heading = f"{path} has {counted(len(document), 'listing')}:"
    return [heading, *contents(document, MOST_LISTINGS), f"Choose by number: {command}", *routines]


def failure_hints(error: CompileError, setup: Setup, typed: CommandLine) -> list[str]:
    """For numbered listings that lack something."""
    document, chosen = open_document(setup.path), _chosen(setup)
    fits = rigs_for(setup.path, chosen)
    among = sorted(fits[0].listings) if fits else _numbers(document)
    numbers, homes = _with_neighbours(document, setup, among)
    hints = [f"Listing {n} defines {', '.join(names)}." for n, names in sorted(homes.items())]
    known = {name.upper() for names in homes.values() for name in names}
    for each in error.errors:
        if each.name and (fits or each.name.upper() in known):
            each.hint = None  # a name that is only spelt alike would mislead
    if fits:
        return [*hints, *_rig_commands(setup, typed)]
    if dialect := dialect_hint(setup, typed):
        return dialect
    whole, guesses = _completed(setup, numbers)
    if whole and (numbers != chosen or guesses):
        typed = typed.without("--listing").plus(("--listing", _written(whole.listing)), *guesses)
        if commands := _with_entry_points(whole, chosen, typed):
            return [*hints, _guess_lead(guesses) or "To run them together:", *commands]
    if names := [name for name in error.undefined_names if name.upper() not in known]:
        hints.append(
            f"No listing that could be joined declares {', '.join(names)}. Only you can tell what "
            "is meant: add --define 'NAME VAR Word', 'NAME CON 1' or 'NAME VAR other'."
        )
    return hints


def start_hints(setup: Setup, slot: Slot, typed: CommandLine) -> list[str]:
    """For numbered listings that compile, but would not do what their author meant."""
    if not setup.call and is_subroutine(slot):
        lead = f"{slot.filename} reaches a RETURN with no GOSUB, so it starts again and again."
        if ready := _rig_commands(setup, typed):
            return [lead, *ready]
        document = open_document(setup.path)
        order = sorted(_chosen(setup), key=lambda n: "RETURN" in document.outline(n).commands)
        if (other := try_loading(replace(setup, listing=tuple(order)))) and not is_subroutine(
            other
        ):
            command = typed.without("--listing").plus(("--listing", _written(order)))
            return [lead, "To begin with its main part:", f"  {command}"]
        calls = _with_entry_points(setup, _chosen(setup), typed)
        return [lead, *(["To call it as a subroutine:"] if calls else []), *calls]
    fits = rigs_for(setup.path, _chosen(setup)) if setup.define else []
    return [
        f"{fit.name} supplies '{right}', where you have '{given}': {fit.command(typed, setup.path)}"
        for fit in fits
        for name, right in fit.rig.setup.define.items()
        if (given := setup.define.get(name, right)).upper().split() != right.upper().split()
    ]


def _chosen(setup: Setup) -> list[int]:
    return [each for each in setup.listing if isinstance(each, int)]


def _numbers(document: Document) -> range:
    return range(1, min(len(document), MOST_LISTINGS) + 1)


def _written(listings: Iterable[object]) -> str:
    return ",".join(map(str, listings))


def _rig_commands(setup: Setup, typed: CommandLine) -> list[str]:
    lines = []
    for fit in rigs_for(setup.path, _chosen(setup)):
        rig = fit.rig.setup
        flags: list[Flag] = [("--listing", _written(fit.listings))]
        flags += [("--define", text) for text in rig.define.values()]
        flags += [("--call", rig.call)] if rig.call else []
        flags += [("--set", f"{name}={_written(values)}") for name, values in rig.set.items()]
        flags += [("--feed", f"{key}={source.value}") for key, source in rig.feed.items()]
        own = typed.without("--listing", "--define")
        flags = [
            flag
            for flag in flags
            if flag[0] not in ("--feed", "--call") or flag[0] not in dict(own.flags)
        ]
        lines += [
            f"{fit.name} supplies what is missing, and some data:",
            f"  {fit.command(typed, setup.path)}",
            "which is short for:",
            f"  {own._replace(flags=(*flags, *own.flags))}",
        ]
    return lines


def _with_neighbours(
    document: Document, setup: Setup, among: Sequence[int]
) -> tuple[list[int], dict[int, list[str]]]:
    """The listings, with those that define what they lack; and the names that each gives."""
    chosen = _chosen(setup)
    numbers, homes = list(chosen), dict[int, list[str]]()
    supplied = {*setup.define, *map(str.upper, setup.stubs)}
    for number in numbers:  # which grows on the way
        outline = document.outline(number)
        for name in sorted((outline.uses | outline.calls) - supplied):
            home = next((n for n in numbers if name in _defined(document, n)), None)
            if home is None and (home := _home_of(document, name, number, numbers, among)):
                numbers.append(home)
            if home and home not in chosen and number in chosen:
                homes.setdefault(home, []).append(document.spelling(home, name))
    return numbers, {number: [*dict.fromkeys(names)] for number, names in homes.items()}


def _defined(document: Document, number: int) -> frozenset[str]:
    return document.outline(number).declares | document.outline(number).labels


def _home_of(
    document: Document, name: str, user: int, taken: list[int], among: Sequence[int]
) -> int | None:
    """The nearest listing that defines a name, by preference above, and that could be joined."""
    used = frozenset().union(*(_defined(document, number) for number in taken))
    for number in sorted(among, key=lambda n: (n > user, abs(n - user))):
        if document.may_hold(number, [name]) and name in _defined(document, number):
            outline = document.outline(number)
            # A whole program of its own would run as well, and its names may only be namesakes.
            is_library = "RETURN" in outline.commands or not (outline.commands or outline.assigns)
            if is_library and not used & _defined(document, number):
                return number
    return None


def _completed(setup: Setup, numbers: list[int]) -> tuple[Setup | None, list[Flag]]:
    """A setup of these listings that compiles, and the flags that had to be guessed for it."""
    document, chosen = open_document(setup.path), _chosen(setup)
    others = sorted(set(numbers) - set(chosen))
    declarations = [n for n in others if not document.outline(n).commands]
    main_first = [*declarations, *chosen, *(n for n in others if n not in declarations)]
    has_main = not all("RETURN" in document.outline(number).commands for number in chosen)
    whole = replace(setup, listing=tuple(main_first if has_main or not others else sorted(numbers)))
    try:
        load_project(whole.path, whole.additions, whole.listing)
        return whole, []
    except CompileError as error:
        names, labels = error.undefined_names, missing_labels(error)
    except InputError:
        return None, []
    defines = [f"{name} VAR Word" for name in names]
    whole = whole.overridden({"define": defines})
    feeds = guessed_feeds(labels, whole)
    whole = whole.overridden({"stub": labels})
    slot = try_loading(whole)
    if not slot or _looks_misnamed(slot, names, feeds):
        return None, []
    return whole, [*(("--define", text) for text in defines), *feeds]


def _looks_misnamed(slot: Slot, names: tuple[str, ...], feeds: list[Flag]) -> bool:
    """Whether a new variable would hide a mistake: beside variables that the listing does declare,
    it would be only read, or only set while one of those is never set."""
    items = [item for it in slot.instructions for run in it.expressions() for item in run]
    read = {item.bit for item in items if isinstance(item, Access)}
    stored = {store.access.bit for it in slot.instructions for store in it.stores()}
    guessed = {name.upper() for name in names}
    fed = {(value or "").upper().partition(":")[2].partition("=")[0] for _, value in feeds}
    own = [it for key, it in slot.variables.items() if key not in guessed and not it.alias_of]
    unset = any(each.bit not in stored and each.name.upper() not in fed for each in own)
    bits = [slot.variables[name].bit for name in guessed - fed]
    return bool(own) and any(bit not in stored or (unset and bit not in read) for bit in bits)


def _guess_lead(guesses: list[Flag]) -> str | None:
    kinds = {"--define": "each missing name is a Word", "--feed": "the fed variable and its values"}
    what = [kinds[flag] for flag in kinds if flag in dict(guesses)]
    if not guesses:
        return None
    return f"This runs, but it is a guess ({'; '.join(what) or 'the subroutine does nothing'}):"


def _with_entry_points(setup: Setup, chosen: list[int], typed: CommandLine) -> list[str]:
    """A command for each way into the chosen listings that does not hang."""
    slot, document = try_loading(setup), open_document(setup.path)
    if slot is None:
        return []
    calls: list[str | None] = [setup.call]
    if not setup.call and is_subroutine(slot):
        own = {name for number in chosen for name in document.outline(number).labels}
        calls = [label.name for label in uncalled_subroutines(slot) if label.name.upper() in own]
    return [
        f"  {typed.without('--call').plus(('--call', call)) if call else typed}"
        for call in calls
        if not call or _returns(setup, call)
    ]


def _returns(setup: Setup, call: str) -> bool:
    """Feeds are left out of the trial, since opening one could use up a pipe."""
    trial = replace(setup, call=call, feed={}, part={}, stub=tuple(setup.stubs))
    try:
        return trial.build(trial.load()).run(_TRIAL_STEPS).stop != "hang"
    except (InputError, RunError):
        return False
