import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readApi } from "../../.build/reference-api.ts";
import { referencePages } from "../../.build/reference-page.ts";
import * as library from "../../lib/mod.ts";
import * as kit from "../../lib/script/mod.ts";
import * as serve from "../../lib/serve.ts";
import * as client from "../../lib/tools/serve/client.ts";

const pages = await referencePages();
const wholeText = [...pages.values()].join("\n");
const entries = readApi().flatMap((module) => module.entries);

test("the reference is up to date", () => {
  for (const [path, text] of pages) expect(readFileSync(path, "utf8"), "run: npm run reference").toBe(text);
});

test("everything that can be imported has a heading, and nothing internal is shown", () => {
  const headings = wholeText.match(/(?<=^### (class )?)[\w$]+$/gm);
  const names = Object.keys({ ...library, ...kit, ...serve, ...client });
  expect(headings.toSorted()).toEqual(names.toSorted());
  expect(wholeText).not.toContain("@internal");
});

test("an option that many functions share is described once", () => {
  expect(wholeText.match(/^\| `largerThan\?`/gm)).toHaveLength(1);
  expect(wholeText).toMatch(/`largerThan`.* as in \[`findFiles`\]/);
});

test("every export has a doc comment", () => {
  expect(entries.filter(({ doc }) => doc === "").map(({ file, name }) => `${file}: ${name}`)).toEqual([]);
});

test("every option, property and method has a doc comment", () => {
  const members = entries.flatMap(({ members, options }) => [...members, ...(options?.members ?? [])]);
  expect(members.filter(({ doc }) => doc === "").map(({ file, name }) => `${file}: ${name}`)).toEqual([]);
});
