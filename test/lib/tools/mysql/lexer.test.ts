import { expect, test } from "vitest";
import { escapeString } from "../../../../lib/tools/mysql/escape.ts";
import { tokenize } from "../../../../lib/tools/mysql/lexer.ts";
import { fillMarks } from "../../../../lib/tools/mysql/sql-text.ts";

test.for([
  ["a doubled quote", "'a''?' ?", "", "'a''?'  7 "],
  ["an escaped quote", "'\\'?' ?", "", "'\\'?'  7 "],
  ["a backslash that is no escape", "'\\' ?", "NO_BACKSLASH_ESCAPES", "'\\'  7 "],
  ["a name in brackets", "[?] ?", "MSSQL", "[?]  7 "],
  ["a line comment", "-- ?\n?", "", "-- ?\n 7 "],
  ["two minus signs", "1--?", "", "1-- 7 "],
  ["a versioned comment", "/*!50000 ? */ ?", "", "/*!50000 ? */  7 "],
])("only the mark in the code is filled, beside %s", ([, text, mode, filled]) => {
  expect(fillMarks(text, [7], mode)).toBe(filled);
});

test("tokens are found inside a versioned comment, and not in any other", () => {
  expect(tokenize("/*!50003 ON*/ /* no */ `a``b`.'c' # no")).toEqual([
    { kind: "word", text: "ON", start: 9, end: 11 },
    { kind: "name", text: "a`b", start: 23, end: 29 },
    { kind: "symbol", text: ".", start: 29, end: 30 },
    { kind: "string", text: "c", start: 30, end: 33 },
  ]);
});

test("a string with a backslash is written in hex, which every mode reads alike", () => {
  expect(escapeString("\\'")).toBe("_utf8mb4 X'5c27'");
});
