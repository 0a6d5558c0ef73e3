// Connects VS Code to `bs2 lsp` and `bs2 dap`. Nothing is started until the folder is trusted.

import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, dirname, isAbsolute, join, resolve } from "node:path";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

const HOW_TO_INSTALL =
  'The bs2 command was not found. In a clone of bs2lab, run: pip install ".[editor,fast]". ' +
  "If it is installed already, give its path in the setting bs2.command.";

let client: LanguageClient | undefined;

export function activate({ subscriptions }: vscode.ExtensionContext): void {
  subscriptions.push(
    ...["run", "test", "download"].map((verb) =>
      vscode.commands.registerCommand(`bs2.${verb}`, () => runTask(verb)),
    ),
    vscode.debug.registerDebugConfigurationProvider("bs2", { resolveDebugConfiguration }),
    vscode.debug.registerDebugAdapterDescriptorFactory("bs2", {
      createDebugAdapterDescriptor: () => new vscode.DebugAdapterExecutable(find() ?? "", ["dap"]),
    }),
    vscode.workspace.onDidGrantWorkspaceTrust(startServer),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("bs2.command")) void startServer();
    }),
  );
  void startServer();
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) await client.stop();
}

/** Nothing in a folder that is not trusted, since the folder could supply its own `bs2`. */
function find(): string | undefined {
  if (!vscode.workspace.isTrusted) return undefined;
  const [scripts, name] = process.platform === "win32" ? ["Scripts", "bs2.exe"] : ["bin", "bs2"];
  const own = (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri.fsPath);
  const folders = [
    ...own.map((folder) => join(folder, ".venv", scripts)),
    ...(process.env.PATH ?? "").split(delimiter).filter(isAbsolute),
    join(homedir(), ".local", "bin"),
  ];
  const named = vscode.workspace.getConfiguration("bs2").get<string>("command");
  const candidates = named
    ? [...own, ...folders].map((folder) => resolve(folder, named))
    : folders.map((folder) => join(folder, name));
  const found = candidates.find((path) => existsSync(path));
  if (!found) void vscode.window.showErrorMessage(HOW_TO_INSTALL);
  return found;
}

async function startServer(): Promise<void> {
  await deactivate();
  const command = find();
  if (!command) return;
  const fileEvents = vscode.workspace.createFileSystemWatcher("**/*.toml");
  const options = { documentSelector: [{ language: "pbasic" }], synchronize: { fileEvents } };
  client = new LanguageClient("bs2", "PBASIC", { command, args: ["lsp"] }, options);
  await client.start().catch(() => {
    const hint = 'It needs the editor extra: in a clone of bs2lab, run: pip install ".[editor]"';
    void vscode.window.showErrorMessage(`${command} lsp did not start. ${hint}`);
  });
}

/** With no launch file, F5 debugs the open program. */
function resolveDebugConfiguration(
  folder: vscode.WorkspaceFolder | undefined,
  given: vscode.DebugConfiguration,
): vscode.DebugConfiguration | undefined {
  const program = vscode.window.activeTextEditor?.document.fileName;
  const usual = { type: "bs2", request: "launch", name: "Stamp", program, cwd: folder?.uri.fsPath };
  return find() ? { ...usual, internalConsoleOptions: "openOnSessionStart", ...given } : undefined;
}

async function runTask(verb: string): Promise<void> {
  const [command, document] = [find(), vscode.window.activeTextEditor?.document];
  if (!command || !document || (document.isDirty && !(await document.save()))) return;
  // A rig with the program's name holds its wiring and its tests.
  const rig = document.fileName.replace(/\.\w+$/, ".toml");
  const target = verb !== "download" && existsSync(rig) ? rig : document.fileName;
  const execution = new vscode.ProcessExecution(command, [verb, target], { cwd: dirname(target) });
  const task = new vscode.Task({ type: "process" }, vscode.TaskScope.Workspace, verb, "bs2");
  task.execution = execution;
  task.presentationOptions = { focus: true, clear: true };
  await vscode.tasks.executeTask(task);
}
