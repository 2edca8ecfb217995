import { stringify } from "csv-stringify/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseCsv } from "../../../lib/text/csv.ts";

const ROWS = [
  { name: "Zoë", price: "1,5" },
  { name: "Ann", price: "2" },
];
const read = (text, options) => parseCsv(typeof text === "string" ? Buffer.from(text) : text, options);

test.for([
  ["commas", 'name,price\nZoë,"1,5"\nAnn,2\n'],
  ["semicolons and CRLF", "name;price\r\nZoë;1,5\r\nAnn;2"],
  ["lone CRs", "name;price\rZoë;1,5\rAnn;2\r"],
  ["a BOM and a sep= line", "\ufeffsep=|\r\nname|price\r\nZoë|1,5\r\nAnn|2\r\n"],
  ["a quoted and padded sep= line", '"sep=;";\nname;price\nZoë;1,5\nAnn;2\n'],
  ["tabs in UTF-16", Buffer.from("\ufeffname\tprice\r\nZoë\t1,5\r\nAnn\t2\r\n", "utf16le")],
  ["Windows-1252", Buffer.from("name;price\nZoë;1,5\nAnn;2\n", "latin1")],
  ["empty rows and columns", "\nname; price;;\nZoë;1,5;;\n;;;\n\nAnn;2;;\n"],
])("%s", async ([, text]) => {
  expect(await read(text)).toEqual(ROWS);
});

test.for([
  ["an empty input", "", []],
  ["a header alone", "name,price\n", []],
  ["one column", "name\nAnn\n", [{ name: "Ann" }]],
  ["a stray quote in TSV", 'size\tname\n5"\ta\n', [{ size: '5"', name: "a" }]],
  ["a quote within a cell", 'size;name\n27" monitor;"a;b"\n', [{ size: '27" monitor', name: "a;b" }]],
  ["a blank before a quoted cell", 'n,name,rest\n1, "x, ""y""", z\n', [{ n: "1", name: 'x, "y"', rest: " z" }]],
  ["a nameless first column", ",a\n1,2\n", [{ "": "1", a: "2" }]],
])("%s is read", async ([, text, rows]) => {
  expect(await read(text)).toEqual(rows);
});

test("a separator that is given beats the guess", async () => {
  expect(await read("a;b,c\n1;2,3", { separator: "," })).toEqual([{ "a;b": "1;2", c: "3" }]);
});

test.for([
  ["Report\na;b\n1;2\n", "line 2 has 2 cells, but the header in line 1 has 1"],
  ["Report,\na,b\n1,2\n", "column 2 has no name in line 1"],
  ["a,b\n1,2\n3,4,5\n", "line 3 has 3 cells"],
  ["a,a\n1,2\n", 'two columns are called "a"'],
  ['a,b\n1,"2\n', "not valid CSV"],
  ['a,b\n1,"2\n3,"4"\n', "not valid CSV"],
])("%j is refused", async ([text, message]) => {
  await expect(read(text)).rejects.toThrow(message);
});

test("whatever csv-stringify writes reads back the same", async () => {
  const cell = fc.string({ unit: fc.constantFrom(...'a1,;\t|"\n é') }).map((rest) => `x${rest}`);
  const rows = fc.array(fc.record({ id: cell, text: cell }));
  await fc.assert(
    fc.asyncProperty(rows, fc.constantFrom(",", ";", "\t", "|"), async (written, delimiter) => {
      expect(await read(stringify(written, { header: true, columns: ["id", "text"], delimiter }))).toEqual(written);
    }),
  );
});

test("text that is only partly UTF-8 is refused, until its encoding is named", async () => {
  const bytes = Buffer.from([...Buffer.from("a\n"), 0xc1, 0xaa, 0xc2, 0xb5]);
  await expect(read(bytes)).rejects.toThrow("only partly UTF-8");
  expect(await read(bytes, { encoding: "gbk" })).toEqual([{ a: "联碌" }]);
});

test("a guessed encoding draws a warning, and one that is named does not", async () => {
  const warnings = [];
  const options = { warn: (message) => warnings.push(message) };
  await read(Buffer.from("a\né", "latin1"), { ...options, encoding: "latin1" });
  await read(Buffer.from("a\né", "latin1"), options);
  expect(warnings).toEqual([expect.stringContaining("read as Windows-1252")]);
});

test("bare cells with quotes in them, and blanks before quoted ones, read back as they were meant", async () => {
  const text = (characters) => fc.string({ unit: fc.constantFrom(...characters) });
  const bare = text('a" ').map((rest) => ({ value: `x${rest}`, written: `x${rest}` }));
  const quoted = text('a",\n ').map((rest) => ({ value: `x${rest}`, written: ` "x${rest.replaceAll('"', '""')}"` }));
  const cell = fc.oneof(bare, quoted);
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(cell, cell)), async (rows) => {
      const lines = rows.map(([a, b]) => `${a.written},${b.written}\n`);
      expect(await read(`a,b\n${lines.join("")}`)).toEqual(rows.map(([a, b]) => ({ a: a.value, b: b.value })));
    }),
  );
});

test("a short row is filled up, with a warning", async () => {
  const warnings = [];
  const rows = await read("a,b,c\n1,2\n3,4,5\n", { warn: (message) => warnings.push(message) });
  expect(rows[0]).toEqual({ a: "1", b: "2", c: "" });
  expect(warnings).toEqual(["filled up 1 row with fewer cells than the header, starting with line 2"]);
});
