import { Linter } from "eslint";
import { expect, test } from "vitest";
import { noImportCycles } from "../../.build/no-import-cycles.js";
import { sandbox } from "../helpers/sandbox.ts";

/** The rule's messages for a.js, which imports b.ts on its second line. */
function lint(files) {
  const box = sandbox(files);
  const config = { plugins: { local: { rules: { noImportCycles } } }, rules: { "local/noImportCycles": "error" } };
  const code = 'import "node:fs";\nimport "./b.ts";';
  return new Linter({ cwd: box.path(".") }).verify(code, config, box.path("a.js"));
}

test.for([
  { kind: "an import", code: 'import { a } from "../a.js";' },
  { kind: "an import of a type", code: 'import type { A } from "../a.js";' },
  { kind: "an export of a type", code: 'export type { A } from "../a.js";' },
  { kind: "import() in a type", code: 'type A = typeof import("../a.js");' },
  { kind: "an import on demand", code: 'await import("../a.js");' },
])("a cycle through $kind is shown", ({ code }) => {
  expect(lint({ "b.ts": 'import "./sub/c.ts";', "sub/c.ts": code })).toMatchObject([
    { line: 2, message: expect.stringContaining("a.js → b.ts → sub/c.ts → a.js") },
  ]);
});

test.for([
  { what: "a cycle among other files", code: 'import "./b.ts";' },
  { what: "an import in a comment", code: '// import "./a.js";' },
  { what: "a missing file", code: 'import "./gone.ts";' },
])("$what is not reported", ({ code }) => {
  expect(lint({ "b.ts": 'import "./c.ts";', "c.ts": code })).toEqual([]);
});
