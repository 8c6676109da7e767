// The grammars, run by the tokenizer that VS Code uses.

import { deepStrictEqual } from "node:assert";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { createOnigScanner, createOnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, type IRawGrammar, parseRawGrammar, Registry } from "vscode-textmate";

const SOURCES: Record<string, string> = {
  "source.beluga": readFileSync("syntaxes/beluga.json", "utf8"),
  "markdown.beluga.fence": readFileSync("syntaxes/fence.json", "utf8"),
  "text.html.markdown": JSON.stringify({ scopeName: "text.html.markdown", patterns: [] }),
};

const registry = new Registry({
  onigLib: loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"))).then(() => ({
    createOnigScanner,
    createOnigString,
  })),
  loadGrammar: async (scope: string): Promise<IRawGrammar> => parseRawGrammar(SOURCES[scope], "grammar.json"),
  getInjections: (scope: string): string[] => (scope === "text.html.markdown" ? ["markdown.beluga.fence"] : []),
});

/** The tokens whose innermost scope starts with `prefix`. */
async function coloured(scope: string, text: string, prefix: string): Promise<string[]> {
  const grammar = await registry.loadGrammar(scope);
  const found: string[] = [];
  let state = INITIAL;
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = grammar?.tokenizeLine(line, state) ?? { tokens: [], ruleStack: state };
    const wanted = tokens.filter((token) => token.scopes.at(-1)?.startsWith(prefix));
    found.push(...wanted.map((token) => line.slice(token.startIndex, token.endIndex)));
    state = ruleStack;
  }
  return found;
}

test("a keyword is a whole name outside comments", async () => {
  const text = "rec rec' a-in in⊢ %{ %{ }% let\n fn }% --infix % case";
  deepStrictEqual(await coloured("source.beluga", text, "keyword.control"), ["rec", "in", "--infix"]);
});

test("only a beluga fence is coloured, and it ends an open comment", async () => {
  const text = "let\n```beluga,hidden\nrec %{\n```\ncase\n```beluga-output\nfn\n```\n~~~beluga\n\nLF\n~~~\ntype";
  deepStrictEqual(await coloured("text.html.markdown", text, "keyword.control"), ["rec", "LF"]);
});
