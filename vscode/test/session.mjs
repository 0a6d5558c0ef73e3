// Drives `bs2 dap` with the client that VS Code's own adapters are tested with.
// Its arguments are the bs2 command and a program that adds 1 to `total` on line 4.

import assert from "node:assert/strict";
import { DebugClient } from "@vscode/debugadapter-testsupport";

const [command, program] = process.argv.slice(2);
const client = new DebugClient(command, "dap", "bs2");
client.defaultTimeout = 60_000;
const total = async () => (await client.evaluateRequest({ expression: "total" })).body.result;
const stopAt = (line, reason, request) =>
  Promise.all([client.assertStoppedLocation(reason, { line }), request({ threadId: 1 })]);

await client.start();
await client.hitBreakpoint({ program }, { path: program, line: 4 });
await stopAt(4, "breakpoint", (thread) => client.continueRequest(thread));
await stopAt(5, "step", (thread) => client.nextRequest(thread));
assert.equal(await total(), "2");
await stopAt(4, "breakpoint", (thread) => client.reverseContinueRequest(thread));
assert.equal(await total(), "1");
await client.stop();
console.log("stepped both ways");
