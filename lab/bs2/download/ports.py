"""Chooses a port from the system's list, without opening any."""

from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

from bs2.download.failures import Failure

# The USB vendor and product of the FT232R and FT231X, which Parallax's boards and adapters have.
_ADAPTERS = {(0x0403, 0x6001), (0x0403, 0x6015)}


def choose_port(hint: str | None = None) -> str:
    """The only likely port. A hint chooses only among those: it may be from another computer."""
    ports = sorted(list_ports.comports(), key=lambda port: port.device)
    likely = [port.device for port in ports if _is_likely(port)]
    if hint and hint in likely:
        return hint
    if len(likely) == 1:
        return likely[0]
    if not ports:
        reason = "no serial port was found. Likely the board is unplugged, or lacks its USB driver"
        raise Failure("no port", reason=reason)
    lines = [
        f"{'more than one' if likely else 'no'} port is likely a Stamp's; choose one of these:"
    ]
    for port in ports:
        marks = (["likely"] if port.device in likely else []) + (
            ["named by $PORT"] if port.device == hint else []
        )
        about = [port.description] if port.description not in (None, "", "n/a") else []
        lines.append(f"  --port {port.device}  {', '.join(about + marks)}".rstrip())
    raise Failure("no port", reason="\n".join(lines))


def _is_likely(port: ListPortInfo) -> bool:
    """Other makers use the same adapters, and some put their own name on them."""
    maker = (port.manufacturer or "FTDI").lower()
    if "parallax" in f"{maker} {port.description}".lower():
        return True
    return (port.vid, port.pid) in _ADAPTERS and maker.startswith(("ftdi", "future technology"))
