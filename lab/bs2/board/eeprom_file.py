"""An EEPROM file: all of a model's slots, 2048 bytes each, end to end, with no header."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from bs2.board.board import Board
from bs2.board.flow import NEVER_GO_ON
from bs2.board.project import Project
from bs2.board.slot import Slot
from bs2.errors import FileLocked, InputError
from bs2.files import save_beside, write_atomically
from bs2vm.image.instructions import SLOT_BYTES
from bs2vm.models import MODELS

_RETRIES, _RETRY_SECONDS = 20, 0.1  # for the last save, while another program has the file open
SAVE_SECONDS = 1.0  # the most of a run's writes that a kill can lose


@contextmanager
def kept_eeprom(board: Board, path: Path, notify: Callable[[str], None]) -> Iterator[None]:
    with _owning(path):
        if path.exists():
            _load(board, path, notify)
        over = threading.Event()
        saver = threading.Thread(target=_save_as_it_goes, args=(board, path, over), daemon=True)
        saver.start()
        try:
            yield
        finally:
            over.set()
            saver.join()
            _save_at_last(path, board.eeprom)


def _save_at_last(path: Path, contents: bytes) -> None:
    for _ in range(_RETRIES):
        with suppress(FileLocked):
            return write_atomically(path, contents)
        time.sleep(_RETRY_SECONDS)
    kept = save_beside(path, "unsaved", contents)
    raise InputError(
        f"cannot write {path}, which another program may have open; this run's EEPROM is in {kept}"
    )


@contextmanager
def _owning(path: Path) -> Iterator[None]:
    """The lock is on a file beside it, since saving replaces the file itself."""
    target = path.resolve()
    lock = FileLock(target.with_name(f".{target.name}.lock"), timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(f"{path} is in use by another run: end that, or use a copy") from None
    try:
        yield
    finally:
        with suppress(OSError):  # Windows refuses, and there releasing removes it
            Path(lock.lock_file).unlink()
        lock.release()


def _save_as_it_goes(board: Board, path: Path, over: threading.Event) -> None:
    saved = board.eeprom
    while not over.wait(SAVE_SECONDS):
        contents = board.eeprom
        # For an instant, while the debugger goes back, it is not whole.
        if contents != saved and len(contents) == len(saved):
            with suppress(InputError):  # the last save reports what goes wrong
                write_atomically(path, contents)
                saved = contents


def holds_written_data(path: Path, project: Project) -> bool:
    """Whether a file that an image is to replace may be the EEPROM file of a run."""
    if not path.is_file() or path.stat().st_size != MODELS[project.model].slots * SLOT_BYTES:
        return False
    stored, source = path.read_bytes(), Path(project.main.filename)
    # A table that differs is one that was edited, if the source is the newer.
    is_edited = source.is_file() and source.stat().st_mtime_ns >= path.stat().st_mtime_ns
    writes = loses_data = False
    for number, start in enumerate(range(0, len(stored), SLOT_BYTES)):
        old, new = Slot(stored[start : start + SLOT_BYTES], project.model, ""), project.slot(number)
        writes |= any(each.name == "WRITE" for each in (*old.instructions, *new.instructions))
        data = bytearray(old.image[: old.code_start])
        for table in _tables(new) if is_edited else ():
            data[table] = bytes(len(data[table]))
        loses_data |= any(byte not in (0, now) for byte, now in zip(data, new.image, strict=False))
    return writes and loses_data


def _load(board: Board, path: Path, notify: Callable[[str], None]) -> None:
    size, wanted = path.stat().st_size, len(board.eeprom)
    if size != wanted:
        raise InputError(
            f"{path} has {size} bytes, and a {board.project.model}'s EEPROM has {wanted}; "
            "the file is left as it is"
        )
    old = path.read_bytes()
    stored, lost = bytearray(old), list[str]()
    for number, slot in enumerate(board.project.slots):
        contents = memoryview(stored)[number * SLOT_BYTES : (number + 1) * SLOT_BYTES]
        if contents[slot.code_start :] != slot.image[slot.code_start :]:
            of_slot = f" of slot {number}" if len(old) > SLOT_BYTES else ""
            lost += [f"{first}-{last}{of_slot}" for first, last in _download(slot, contents)]
        elif any(contents[table] != slot.image[table] for table in _tables(slot)):
            notify(f"{path} differs from the source's DATA and is used; delete it to start afresh")
    if lost:
        notify(
            f"{path} held other code: the new code and DATA overwrite the data at "
            f"{', '.join(lost)}; the old file is kept as {save_beside(path, 'old', old)}"
        )
    elif stored != old:
        notify(f"{path} held other code: code and DATA tables are renewed, other data is kept")
    board.eeprom = bytes(stored)


def _download(slot: Slot, contents: memoryview) -> list[tuple[int, int]]:
    """Put a changed program into EEPROM. Returns the first and last address of each loss."""
    losses, data_end = [], _end_of_data(bytes(contents), slot.model)
    for extent in [*_tables(slot), slice(slot.code_start, SLOT_BYTES)]:
        addresses = range(extent.start, min(extent.stop, data_end))
        if lost := [at for at in addresses if contents[at] not in (0, slot.image[at])]:
            losses.append((lost[0], lost[-1]))
        contents[extent] = slot.image[extent]
    return losses


def _end_of_data(image: bytes, model: str) -> int:
    """Where the old code surely begins. Data that touches it may read as more instructions."""
    old = Slot(image, model, "")
    furthest = 0  # of the addresses that the code so far can lead to
    for instruction in old.instructions:
        furthest = max([furthest, *instruction.targets, *instruction.exits().values()])
        if instruction.name in NEVER_GO_ON and furthest < instruction.end:
            return SLOT_BYTES - (instruction.end + 7) // 8
    return old.code_start


def _tables(slot: Slot) -> list[slice]:
    """DATA that is all zeros is room for the program to write in, and not a table."""
    extents = [slice(block.start, block.start + block.length) for block in slot.data]
    return [extent for extent in extents if any(slot.image[extent])]
