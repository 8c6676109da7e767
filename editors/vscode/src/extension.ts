import { window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;

export async function activate(): Promise<void> {
  const command = workspace.getConfiguration("beluga").get<string>("command", "mdbook-beluga");
  // The server leaves alone the Markdown and the lists that have nothing to do with Beluga.
  const documentSelector = [
    { language: "beluga", scheme: "file" },
    { language: "beluga", scheme: "untitled" },
    { language: "markdown", scheme: "file" },
    { pattern: "**/{*.cfg,book.toml}", scheme: "file" },
  ];
  client = new LanguageClient("beluga", "Beluga", { command, args: ["lsp"] }, { documentSelector });
  try {
    await client.start();
  } catch {
    client = undefined;
    window.showErrorMessage(`Cannot start "${command} lsp". Install mdbook-beluga, or set beluga.command.`);
  }
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}
