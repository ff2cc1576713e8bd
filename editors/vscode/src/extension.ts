import { execFile } from "node:child_process";
import * as path from "node:path";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;

function setting<T>(name: string, fallback: T): T {
  return vscode.workspace.getConfiguration("plasma").get(name, fallback);
}

/** The program's name, once it is seen to run. Otherwise the user is told what to do. */
async function findProgram(): Promise<string | undefined> {
  const program = setting("path", "plasmabox");
  const runs = await new Promise<boolean>((resolve) => {
    execFile(program, ["lsp", "--help"], (error) => {
      resolve(error === null);
    });
  });
  if (runs) {
    return program;
  }
  const message =
    `PLASMA needs Plasmabox, but "${program}" is not on the path, or is too old. ` +
    "Run `make install` in its source folder, or give its full path in the setting plasma.path.";
  void vscode.window.showErrorMessage(message, "Open the setting").then((choice) => {
    if (choice !== undefined) {
      void vscode.commands.executeCommand("workbench.action.openSettings", "plasma.path");
    }
  });
  return undefined;
}

async function startLanguageServer(watcher: vscode.FileSystemWatcher): Promise<void> {
  await deactivate();
  const command = await findProgram();
  if (command === undefined) {
    return;
  }
  client = new LanguageClient(
    "plasma",
    "PLASMA",
    { command, args: ["lsp"] },
    {
      documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "plasma" })),
      initializationOptions: { include: setting<string[]>("include", []) },
      synchronize: { fileEvents: watcher },
    },
  );
  await client.start();
}

const configurations: vscode.DebugConfigurationProvider = {
  /** F5 with no launch.json runs the file that is being edited. */
  async resolveDebugConfiguration(folder, given) {
    if ((await findProgram()) === undefined) {
      return undefined;
    }
    const document = vscode.window.activeTextEditor?.document;
    if (!("program" in given) && (document?.languageId !== "plasma" || document.isUntitled)) {
      void vscode.window.showErrorMessage("Open a saved .pla file to run it.");
      return undefined;
    }
    const defaults = {
      type: "plasma",
      request: "launch",
      name: "Run this file",
      program: "${file}",
      cwd: folder?.uri.fsPath ?? (document && path.dirname(document.fileName)),
      headless: setting("headless", false),
      internalConsoleOptions: "openOnSessionStart",
    };
    return { ...defaults, ...given };
  },
};

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const watcher = vscode.workspace.createFileSystemWatcher("**/*.{pla,plh,PLA,PLH}");
  context.subscriptions.push(
    watcher,
    vscode.debug.registerDebugConfigurationProvider("plasma", configurations),
    vscode.debug.registerDebugAdapterDescriptorFactory("plasma", {
      createDebugAdapterDescriptor: () => new vscode.DebugAdapterExecutable(setting("path", "plasmabox"), ["dap"]),
    }),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("plasma")) {
        await startLanguageServer(watcher);
      }
    }),
  );
  await startLanguageServer(watcher);
}

export async function deactivate(): Promise<void> {
  const running = client;
  client = undefined;
  await running?.stop();
}
