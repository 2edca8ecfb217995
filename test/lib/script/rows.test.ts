import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { columnsFor } from "../../../lib/script/rows/column.ts";
import { csvFormatter } from "../../../lib/script/rows/formats.ts";
import { tableLines } from "../../../lib/script/rows/table.ts";
import { textWidth } from "../../../lib/text/width.ts";
import { withBody } from "../../helpers/kit.ts";
import { needs } from "../../helpers/needs.ts";

const ROWS = "[{ name: 'a\\tb', size: 5 }, { name: '\\x1b[31m', size: 100, when: new Date(0) }]";

test("report is TSV in a pipe, and JSON with --json", async () => {
  const box = withBody(`await report(${ROWS})`);
  expect((await box.shell("./try.mjs")).stdout).toBe(
    "name\tsize\twhen\na\\tb\t5\t\n\x1b[31m\t100\t1970-01-01T00:00:00.000Z\n",
  );
  expect(JSON.parse((await box.shell("./try.mjs --json")).stdout)).toEqual([
    { name: "a\tb", size: 5 },
    { name: "\x1b[31m", size: 100, when: "1970-01-01T00:00:00.000Z" },
  ]);
});

test("report is a table on a terminal", async (context) => {
  needs(context, "script");
  const { stdout } = await withBody(`await report(${ROWS})`).terminal("./try.mjs", { env: { NO_COLOR: "1" } }).done;
  expect(stdout.split("\r\n")).toEqual([
    "name      size  when",
    "a\\tb         5",
    "\\x1b[31m   100  1970-01-01T00:00:00.000Z",
    "",
  ]);
});

test.for([
  ["[]", "", ""],
  ["[]", "--json", "[]\n"],
  ["['a', 'b']", "", "a\nb\n"],
  ["[['a', 1]]", "", "a\t1\n"],
  ["{ a: 1 }", "", "a\n1\n"],
  ["[{ a: 1, b: 2 }], { columns: ['b'], header: false }", "", "2\n"],
  ["(async function* () { yield { a: 1 }; yield { a: 2n } })(), { format: 'ndjson' }", "", '{"a":1}\n{"a":2}\n'],
])("report(%s) %s", async ([rows, flags, stdout]) => {
  expect(await withBody(`await report(${rows})`).shell(`./try.mjs ${flags}`)).toEqual({ code: 0, stdout, stderr: "" });
});

test("a key that turns up after the header is printed is not dropped in silence", async () => {
  const box = withBody("await report((async function* () { yield { a: 1 }; yield { a: 2, b: 3 } })())");
  expect(await box.shell("./try.mjs")).toMatchObject({ code: 1, stderr: expect.stringContaining('left out "b"') });
});

test("in a narrow terminal the bar gives way before the name, and a path keeps its end", () => {
  const rows = [{ files: 12, share: 0.5, name: "var/lib/docker/overlay2" }];
  const columns = [{ title: "files" }, { title: "share", bar: true }, { title: "name" }];
  const rowAt = (width) => tableLines(rows, columns, { width })[1];
  expect(rowAt(80)).toBe("   12  ██████████░░░░░░░░░░  var/lib/docker/overlay2");
  expect(rowAt(38)).toBe("   12  ███░░░  var/lib/docker/overlay2");
  expect(rowAt(32)).toBe("   12  var/lib/docker/overlay2");
  expect(rowAt(20)).toBe("   12  …ker/overlay2");
});

const cell = fc.oneof(fc.string({ unit: "grapheme", maxLength: 40 }), fc.nat(), fc.constant("写真/".repeat(20)));
const table = fc.array(fc.record({ a: cell, b: cell, c: cell, d: cell }), { minLength: 1, maxLength: 5 });

test("no line of a table is wider than the terminal", () => {
  fc.assert(
    fc.property(table, fc.integer({ min: 12, max: 120 }), (rows, width) => {
      const widths = tableLines(rows, columnsFor(rows), { width }).map(textWidth);
      expect(Math.max(...widths)).toBeLessThanOrEqual(width);
    }),
  );
});

test("CSV reads back the same, except that a formula has become text", async () => {
  const formatter = await csvFormatter([{ title: "a" }, { title: "b" }], { header: true });
  const text = fc.string({ unit: fc.constantFrom(...'a1,"\n\r =é') }).map((rest) => `x${rest}`);
  fc.assert(
    fc.property(fc.array(fc.record({ a: text, b: text })), (rows) => {
      expect(parse(formatter.rows(rows, true), { columns: true })).toEqual(rows);
    }),
  );
  expect(formatter.rows([{ a: "=1+1", b: -5 }], false)).toBe("'=1+1,-5\n");
});

test.for(["tsv", "csv"])("%s has its header once, however many batches the rows come in", async (format) => {
  const rows = "(async function* () { yield { n: 1 }; await $`sleep 0.3`; yield { n: 2 } })()";
  const { stdout } = await withBody(`await report(${rows}, { format: "${format}" })`).shell("./try.mjs");
  expect(stdout).toBe("n\n1\n2\n");
});
