"""A download, a step at a time. The page has the port, and carries out each step on it."""

from bs2.board.project import Project
from bs2.download import protocol
from bs2.download.failures import Failure
from bs2.download.packets import describe, packets_for
from bs2web.worker.terminal import Terminal


class Transfer:
    def __init__(self, project: Project) -> None:
        self._download = protocol.Download(project.model, packets_for(project))
        self._steps = self._download.steps()
        self.plan = {"model": project.model, "baud": protocol.BAUD, "lines": [*describe(project)]}
        self.terminal = Terminal()  # for what the chip says afterwards

    def next(self, reply: list[int] | None) -> dict[str, object]:
        download = self._download
        try:
            step = self._steps.send(None if reply is None else bytes(reply))
        except StopIteration as end:
            self.terminal.show(download.first_output)
            return {"kind": "Done", "message": f"Found a {end.value}. {download.verdict}"}
        except Failure as failure:
            return self._failed(failure)
        fields = {key: [*it] if isinstance(it, bytes) else it for key, it in step._asdict().items()}
        return {"kind": type(step).__name__, "share": download.accepted / download.total, **fields}

    def abandon(self, failure: str) -> dict[str, object]:
        """The port itself has failed, in one of the ways that `Failure` knows."""
        return self._failed(Failure(failure, port="the port"))

    def _failed(self, failure: Failure) -> dict[str, object]:
        text = str(failure)
        return {
            "kind": "Failed",
            "message": f"{text[0].upper()}{text[1:]}. {self._download.verdict}",
        }
