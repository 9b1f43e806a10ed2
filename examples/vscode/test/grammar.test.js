// Runs the grammars in the tokenizer of VS Code.

const assert = require("node:assert");
const fs = require("node:fs");
const { test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

const engine = fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"));
const registry = new textmate.Registry({
  onigLib: oniguruma.loadWASM(engine).then(() => oniguruma),
  loadGrammar: async (scope) => require(`../syntaxes/${scope.split(".")[1]}.json`),
});

/** Each coloured piece of a line, with the first word of its scope. */
async function colours(language, line) {
  const { tokens } = (await registry.loadGrammar(`source.${language}`)).tokenizeLine(line, null);
  const coloured = tokens.filter(({ scopes }) => scopes.length > 1);
  return coloured.map((it) => `${it.scopes.at(-1).split(".")[0]} ${line.slice(it.startIndex, it.endIndex)}`);
}

test("keywords ignore case, and yield to longer names", async () => {
  assert.deepEqual(await colours("express", "Entity settle; value2 : SET OF real; END_ENTITY;"), [
    "storage Entity",
    "entity settle",
    "support SET",
    "storage OF",
    "support real",
    "storage END_ENTITY",
  ]);
});

test("remarks nest, and strings hide their markers", async () => {
  assert.equal((await colours("express", "(* a (* b *) IF *) THEN")).at(-1), "keyword THEN");
  assert.ok(!(await colours("express", "(* a (* b *) IF *)")).includes("keyword IF"));
  assert.equal((await colours("express", "'it''s (* --' IN x")).at(-1), "keyword IN");
  assert.equal((await colours("express", "'' IN x")).at(-1), "keyword IN");
});

test("a raw string in a rule file may hold quotes", async () => {
  assert.deepEqual((await colours("ron", 'is: r#"a " b"#, x: true')).slice(-2), ["variable x", "constant true"]);
});
