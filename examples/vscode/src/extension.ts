// Starts the language server. All knowledge of EXPRESS and of rules is there.

import { ExtensionContext, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;

export async function activate(context: ExtensionContext): Promise<void> {
  const command = workspace.getConfiguration("express-xmi").get<string>("program", "express-xmi");
  const fileEvents = workspace.createFileSystemWatcher("**/*.{exp,ron}");
  context.subscriptions.push(fileEvents);
  const documentSelector = [
    { scheme: "file", language: "express" },
    { scheme: "untitled", language: "express" },
    { scheme: "file", pattern: "**/*.ron" },
  ];
  const options = { documentSelector, synchronize: { fileEvents } };
  client = new LanguageClient("express-xmi", { command, args: ["lsp"] }, options);
  try {
    await client.start();
  } catch {
    client = undefined;
    void window.showErrorMessage(`Cannot start "${command}". Install it, or give its path in the setting express-xmi.program.`);
  }
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}
