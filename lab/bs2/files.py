"""Reading users' files, and changing them without risk of loss."""

import os
import re
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain, combinations, count
from pathlib import Path

from bs2.errors import FileLocked, InputError, reading
from bs2parser.files import MODELS_BY_EXTENSION, decode_text, encoding_of
from bs2vm.image.instructions import SLOT_BYTES

MAX_TEXT_BYTES = 50_000_000  # of a rig: room for the longest output that a case may expect
# Of `bs2 test --csv`. The mark tells Excel that it is UTF-8.
RESULTS_HEADING = "\ufefftarget,case,result,seconds,problems,robot\r\n".encode()
PICTURE_SUFFIXES = (".png", ".svg", ".pdf")
_HANDWRITTEN = (*MODELS_BY_EXTENSION, ".toml", ".csv", ".xlsx", ".py", ".md")
# A file with one of these suffixes may be a log, unless it begins as one of our reports does.
_LOGGED = (".bin", ".eeprom", ".hex", ".log", ".dat", ".tsv", ".txt")
_REPORT_STARTS = (
    b"$date",
    b"$timescale",
    b"$version",
    b"$comment",
    b"TN:",
    b"SF:",
    b"<?xml",
    b"RIFF",
)
_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_MARK_AND_PADDING = re.compile(r"(\ufeff*)(.*?)(\x1a[\x1a\0\r\n ]*)?", re.DOTALL)


def read_text(path: Path) -> str:
    return decode_text(read_bytes(path, MAX_TEXT_BYTES))


def read_bytes(path: Path, most: int, problem: str = "too long") -> bytes:
    """No more than `most` are read, since a device or a pipe may never end."""
    with reading(path), path.open("rb") as file:
        data = file.read(most + 1)
    if len(data) > most:
        raise InputError(f"{path} is {problem}: more than {most:,} bytes")
    return data


def write_atomically(path: Path, data: bytes) -> None:
    """A crash leaves either the old file or the new one."""
    if path.exists() and not path.is_file():
        path.write_bytes(data)  # a device or a pipe must not be replaced
        return
    target = path.resolve()
    draft = target.with_name(f".{target.name[:100]}.{os.getpid()}.tmp")
    try:
        with writing(path):
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        kind = FileLocked if isinstance(error, PermissionError) else InputError
        raise kind(f"cannot write {path}: {error.strerror}") from None


def save_beside(path: Path, tag: str, data: bytes) -> Path:
    """Write a new file with a name such as log.old1.bin, and return that name."""
    return _save_first_free((path.with_stem(f"{path.stem}.{tag}{n}") for n in count(1)), data)


def save_new(path: Path, data: bytes) -> Path:
    """Write it, or if that name is taken, one such as p-2.toml. Returns the name."""
    others = (path.with_stem(f"{path.stem}-{number}") for number in count(2))
    return _save_first_free(chain([path], others), data)


def _save_first_free(names: Iterator[Path], data: bytes) -> Path:
    free = next(name for name in names if not os.path.lexists(name))
    write_atomically(free, data)
    return free


def check_outputs(
    outputs: Iterable[str | Path | None], inputs: Iterable[Path], are_images: bool = False
) -> None:
    """Call before any work. No output may replace an input, another output, or a log.

    Whoever writes EEPROM images must take care of the log in one.
    """
    paths, inputs = [Path(each) for each in outputs if each], list(inputs)
    for path in paths:
        check_not_input(path, inputs)
        suffixes = {path.suffix.lower(), Path(os.path.realpath(path)).suffix.lower()}
        is_own = suffixes.intersection(_HANDWRITTEN) and path.exists() and not _is_results(path)
        if is_own or (not are_images and _may_be_log(path, suffixes)):
            raise InputError(f"{path} looks like one of your own files, so it is not overwritten")
        check_writable(path)
    for first, second in combinations(paths, 2):
        if _is_same_file(first, second):
            raise InputError(f"{second} is named for two outputs: give each a file of its own")


def _is_results(path: Path) -> bool:
    """A table to which someone has added a column has another heading."""
    if not path.is_file():
        return False
    with reading(path), path.open("rb") as file:
        return file.read(len(RESULTS_HEADING)) == RESULTS_HEADING


def _may_be_log(path: Path, suffixes: set[str]) -> bool:
    if not path.is_file() or not (size := path.stat().st_size):
        return False
    is_image = size % SLOT_BYTES == 0 and not suffixes.intersection(PICTURE_SUFFIXES)
    if not (is_image or suffixes.intersection(_LOGGED)):
        return False
    with reading(path), path.open("rb") as file:
        return not file.read(20).startswith(_REPORT_STARTS)


def check_not_input(path: Path, inputs: Iterable[Path]) -> None:
    if any(_is_same_file(path, each) for each in inputs) or _is_stream(path, 0):
        raise InputError(f"{path} is read by this command, so it is not overwritten")


def check_writable(path: Path) -> None:
    """A file is replaced by way of a draft beside it, so its folder must be writable too."""
    folder = Path(os.path.realpath(path)).parent
    if path.is_dir():
        problem = "it is a folder"
    elif path.exists() and _is_read_only(path):
        problem = "it is read-only"
    elif path.exists() and not path.is_file():
        return
    elif not folder.is_dir():
        problem = "its folder is missing"
    elif _is_read_only(folder):
        problem = "its folder is read-only"
    else:
        return
    raise InputError(f"cannot write {path}: {problem}")


def _is_read_only(path: Path) -> bool:
    """An administrator could write all the same, but the mark shows what the owner wants."""
    is_marked = not path.stat().st_mode & 0o222 and (os.name != "nt" or path.is_file())
    return is_marked or not os.access(path, os.W_OK)


def _is_same_file(first: Path, second: Path) -> bool:
    if first.exists() and second.exists():
        return first.is_file() and first.samefile(second)
    return os.path.realpath(first) == os.path.realpath(second)


def _is_stream(path: Path, descriptor: int) -> bool:
    try:
        status = os.fstat(descriptor)
        return stat.S_ISREG(status.st_mode) and os.path.samestat(status, path.stat())
    except OSError:
        return False


def as_eight_bit(text: str) -> str:
    """Turn the signs that Windows-1252 has and Latin-1 lacks, such as the euro, into its bytes."""
    signs = bytes(range(0x80, 0xA0)).decode("cp1252", "replace")
    return text.translate({ord(it): n for n, it in enumerate(signs, 0x80) if it != "\ufffd"})


def rewrite_text(path: Path, text: str) -> None:
    """Replace a file's text. Every line that stays the same keeps its bytes."""
    from difflib import SequenceMatcher

    check_writable(path)
    data = path.read_bytes()
    encoding = encoding_of(data)
    text = as_eight_bit(text) if encoding == "latin-1" else text
    # An 8-bit file is read as Latin-1 even behind the mark of UTF-8.
    mark = data[:3] if data.startswith(b"\xef\xbb\xbf") else b""
    try:
        parts = _MARK_AND_PADDING.fullmatch(data[len(mark) :].decode(encoding, "surrogatepass"))
        assert parts
        old, new = _LINE.findall(parts[2]), text.removesuffix("\n").split("\n")
        ends = [line[len(line.rstrip("\r\n")) :] for line in old] or ["\n"]
        usual, lines = ends[0] or "\n", list[str]()
        matcher = SequenceMatcher(None, [line.rstrip("\r\n") for line in old], new)
        for _, start, end, new_start, new_end in matcher.get_opcodes():
            own_ends = ends[start:end] + [usual] * (new_end - new_start)
            lines += [
                a + (b or usual) for a, b in zip(new[new_start:new_end], own_ends, strict=False)
            ]
        body = "".join(lines) if ends[-1] else "".join(lines).rstrip("\r\n")
        data = mark + (parts[1] + body + (parts[3] or "")).encode(encoding, "surrogatepass")
    except UnicodeError:
        raise InputError(f"{path} is left as it is: save it as UTF-8 first") from None
    write_atomically(path, data)
