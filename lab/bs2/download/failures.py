"""What can go wrong between a computer and a Stamp, each with its likely cause."""

_MESSAGES = {
    "no port": "{reason}",
    "missing": "there is no port {port}. Likely the board is unplugged, or has another name now",
    "in use": (
        "{port} is in use. Likely another program has it open, such as a terminal or "
        "Parallax's editor: close that"
    ),
    "not opened": (
        "the browser cannot open {port}. Likely another program has it open, or you have no "
        "permission for it (on Linux, join the group dialout or uucp, and log in again)"
    ),
    "not permitted": (
        "you have no permission to open {port}. Likely you are not in the group that owns it "
        "(dialout or uucp on Linux): join it, and log in again"
    ),
    "unreachable": "cannot connect to {port} ({reason}). Likely nothing is listening there",
    "unusable": "cannot use {port} ({reason}). Likely it is no serial port, or is misspelt",
    "lost": "{port} went away. Likely the cable was pulled, or the other end was closed",
    "stuck": "{port} takes no more bytes. Likely its adapter or the other end has hung",
    "no echo": (
        "no echo: what was sent did not come back. Likely the cable is loose, the board has no "
        "Stamp in it or no power, or this is the wrong port"
    ),
    "no answer": (
        "no answer: the line echoes, but no Stamp replies. Likely the board has no power or a "
        "flat battery, DTR does not reach its ATN pin, or it is a BS1 or a BS2px"
    ),
    "garbled": (
        "other bytes came in place of the echo. Likely another device is on this port, the "
        "line is noisy, or the Stamp was not reset and its program is still printing"
    ),
    "unknown chip": (
        "the answer {answer} to the question for a {model} is from no known Stamp. Likely it is "
        "another device, newer firmware, or a program that is still printing"
    ),
    "wrong model": (
        "the program is for the {wanted}, but the chip is a {found}. Change its $STAMP directive "
        "(or --model, if it has none), or connect a {wanted}"
    ),
    "cut off": "the echo stopped at {place}. Likely the cable was pulled, or is loose",
    "fell silent": (
        "no answer to the block for {place}. Likely the board lost power or was reset: "
        "check its battery"
    ),
    "noise": (
        "the reply to the block for {place} was garbled. Likely the cable is loose or noisy, "
        "or the chip restarted on a weak battery"
    ),
    "checksum": (
        "the chip found a bad checksum in the block for {place}. Likely the cable is noisy or "
        "too long, or the battery is weak"
    ),
    "eeprom": (
        "the chip could not store the block for {place}. Likely its EEPROM is worn out there, "
        "as WRITE in a loop can cause, or the battery is weak"
    ),
}


class Failure(Exception):
    """Its text is for people, and its `kind` for code."""

    def __init__(self, kind: str, **details: object) -> None:
        super().__init__(_MESSAGES[kind].format(**details))
        self.kind = kind
