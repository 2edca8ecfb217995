/** @module-tag system */
import fc from "fast-check";
import { expect, test } from "vitest";
import { documentOf } from "../../../../lib/tools/edit/document.ts";
import { variableChange } from "../../../../lib/tools/edit/set-variable.ts";
import { READERS } from "../../../helpers/config-readers.ts";
import { needs, needsNamespaces } from "../../../helpers/needs.ts";
import { sandbox } from "../../../helpers/sandbox.ts";

/** For each dialect. Some readers must be started once for each case. */
const CASES = Number(process.env.TOOLSHED_DIALECT_CASES ?? 40);
const PIECES = [..."ab1  \t\n\\\\\"\"''`#;$%=:!?&|~^*(){}[],é日", "${HOME}", "$(A)", "%i", "%(b)s", "\\n", " #", " ;"];
const anyValue = fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 6 });
const USUAL_SUSPECTS = ["", "*", "007", "1.5G", "none", "PHP_OS", "100%", "C:\\dir\\", "tcp://h:1?a=b", "two\nlines"];

async function set(reader, text, value) {
  const warnings = [];
  const options = { add: true, warn: (message) => warnings.push(message) };
  const change = await variableChange(reader.file, { name: reader.name, value }, options);
  try {
    return { value, text: change(documentOf(Buffer.from(text))).text, warnings };
  } catch (error) {
    expect(error.message, JSON.stringify([text, value])).toMatch(/has no way to write that value/);
    expect(value).toMatch(reader.refuses ?? /(?!)/);
    return undefined;
  }
}

test.for(Object.keys(READERS))("%s: its reader sees the value, and then the next", async (dialect, context) => {
  const reader = READERS[dialect];
  needs(context, reader.program);
  if (reader.namespaces) needsNamespaces(context);
  const values = [...USUAL_SUSPECTS, ...fc.sample(anyValue, CASES)].map((value) => (reader.prefix ?? "") + value);

  const cases = [];
  for (const [index, value] of values.entries()) {
    // Every other value replaces the one before, so what we write must also be found again.
    const last = index % 2 === 1 ? cases.at(-1) : undefined;
    const isLastSound = last && !last.warnings.some((warning) => reader.excusedBy?.test(warning));
    const text = isLastSound ? last.text : reader.texts[Math.floor(index / 2) % reader.texts.length];
    const result = await set(reader, text, value);
    if (result) cases.push(result);
  }
  expect(cases.length).toBeGreaterThan(values.length / 2);

  const files = Object.fromEntries(cases.map(({ text }, index) => [`${index}/${reader.file}`, text]));
  const seen = await reader.read(sandbox(files), Object.keys(files));
  for (const [index, { value, text, warnings }] of cases.entries()) {
    if (warnings.some((warning) => reader.excusedBy?.test(warning))) continue;
    expect.soft(seen[index][reader.other], text).toBe(reader.kept ?? "kept");
    if (!reader.cannotShow?.test(value)) expect.soft(seen[index][reader.name], text).toBe(value);
  }
});
