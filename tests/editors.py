"""A plain client for `bs2 lsp` and `bs2 dap`, which can also send what no editor would."""

import json
from itertools import count
from queue import SimpleQueue
from threading import Thread

from command import PATIENCE, start


class Client:
    def __init__(self, command):
        self.process, self.numbers, self.others = start(command), count(1), []
        self.received = SimpleQueue()
        Thread(target=self._read, daemon=True).start()

    def _read(self):
        while header := self.process.stdout.readline():
            self.process.stdout.readline()
            self.received.put(json.loads(self.process.stdout.read(int(header.split()[1]))))

    def write(self, data):
        self.process.stdin.write(data)
        self.process.stdin.flush()

    def send(self, message):
        body = message if isinstance(message, bytes) else json.dumps(message).encode()
        self.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))

    def take(self, is_wanted):
        """The first message that fits, even if it came earlier."""
        while not (found := [each for each in self.others if is_wanted(each)]):
            self.others.append(self.received.get(timeout=PATIENCE))
        self.others.remove(found[0])
        return found[0]

    def close(self):
        self.process.stdin.close()
        assert self.process.wait(PATIENCE) == 0
        assert b"Traceback" not in self.process.stderr.read()


class LanguageClient(Client):
    def __init__(self):
        super().__init__("lsp")
        self.ask("initialize", processId=None, rootUri=None, capabilities={})

    def tell(self, method, **params):
        self.send({"jsonrpc": "2.0", "method": method, "params": params})

    def ask(self, method, **params):
        number = next(self.numbers)
        self.send({"jsonrpc": "2.0", "id": number, "method": method, "params": params})
        reply = self.take(lambda it: it.get("id") == number)
        return reply.get("error") or reply["result"]

    def open(self, path, text):
        self.uri = path.as_uri()
        document = {"uri": self.uri, "languageId": "pbasic", "version": 0, "text": text}
        self.tell("textDocument/didOpen", textDocument=document)
        return self.diagnostics(0)

    def change(self, text):
        document = {"uri": self.uri, "version": next(self.numbers)}
        self.tell("textDocument/didChange", textDocument=document, contentChanges=[{"text": text}])
        return self.diagnostics(document["version"])

    def diagnostics(self, version):
        def is_wanted(message):
            params = message.get("params", {})
            return (params.get("uri"), params.get("version")) == (self.uri, version)

        return self.take(is_wanted)["params"]["diagnostics"]

    def at(self, method, line=0, character=0, **more):
        position = {"line": line, "character": character}
        document = {"uri": self.uri}
        return self.ask(f"textDocument/{method}", textDocument=document, position=position, **more)


class DebugClient(Client):
    def __init__(self):
        super().__init__("dap")
        self.ask("initialize", adapterID="bs2")

    def ask(self, command, **arguments):
        number = next(self.numbers)
        self.send({"seq": number, "type": "request", "command": command, "arguments": arguments})
        reply = self.take(lambda it: it.get("request_seq") == number)
        return reply["body"] if reply["success"] else reply["message"]

    def event(self, name):
        return self.take(lambda it: it.get("event") == name)["body"]

    def stop_after(self, command):
        """Why it halted, and on which line."""
        self.ask(command, threadId=1)
        reason = self.event("stopped")["reason"]
        return reason, self.ask("stackTrace", threadId=1)["stackFrames"][0]["line"]

    def value(self, expression, context="watch"):
        return self.ask("evaluate", expression=expression, context=context)["result"]

    def output(self, category="stdout"):
        bodies = [each["body"] for each in self.others if each.get("event") == "output"]
        return "".join(each["output"] for each in bodies if each["category"] == category)
