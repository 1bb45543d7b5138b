// Starts `mmix lsp` for MMIXAL files, and runs the open file in a terminal.

const path = require("node:path");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

function mmixCommand() {
  return vscode.workspace.getConfiguration("mmix").get("command", "mmix");
}

/**
 * Save the open file, and give it to mmix in a terminal. No shell reads the file's name.
 * @param {string} title
 * @param {(uri: string) => Promise<string[]>} optionsFor
 */
async function launch(title, optionsFor) {
  const document = vscode.window.activeTextEditor?.document;
  if (!document || document.isUntitled) {
    await vscode.window.showErrorMessage("Save the program in a .mms file first.");
    return;
  }
  if (document.isDirty && !(await document.save())) return;
  const { dir, base } = path.parse(document.fileName);
  const args = [...(await optionsFor(document.uri.toString())), "--", base];
  const execution = new vscode.ProcessExecution(mmixCommand(), args, { cwd: dir });
  const scope = vscode.workspace.getWorkspaceFolder(document.uri) ?? vscode.TaskScope.Workspace;
  const task = new vscode.Task({ type: "process" }, scope, `${title} ${base}`, "mmix", execution);
  task.presentationOptions = { clear: true, focus: true };
  await vscode.tasks.executeTask(task);
}

/** @param {string} uri */
async function runOptions(uri) {
  const needsIo = client?.isRunning() && (await client.sendRequest("mmix/needsIo", { uri }));
  return needsIo ? ["run", "--with", "io"] : ["run"];
}

/** @param {vscode.ExtensionContext} context */
async function activate(context) {
  context.subscriptions.push(
    vscode.commands.registerCommand("mmix.run", () => launch("Run", runOptions)),
    vscode.commands.registerCommand("mmix.live", () =>
      launch("Serve", async () => ["demo", "--serve"]),
    ),
  );
  // Windows looks for a command in the current folder first, so that is not the workspace.
  const server = { command: mmixCommand(), args: ["lsp"], options: { cwd: context.extensionPath } };
  client = new LanguageClient("mmix", "MMIX", server, {
    documentSelector: [{ language: "mmixal" }],
  });
  try {
    await client.start();
  } catch {
    await vscode.window.showErrorMessage(
      "`mmix lsp` did not start. Install mmix with `pip install '.[editor]'`, " +
        "and put its full path in the setting mmix.command.",
    );
  }
}

async function deactivate() {
  if (client?.isRunning()) await client.stop();
}

module.exports = { activate, deactivate };
