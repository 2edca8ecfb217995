import { execFileSync } from "node:child_process";
import { parse } from "dotenv";
import fc from "fast-check";
import { expect, test } from "vitest";
import { knownSyntax, likelySyntax } from "../../../../lib/tools/edit/syntax/choose.ts";
import { documentOf } from "../../../../lib/tools/edit/document.ts";
import { variableChange } from "../../../../lib/tools/edit/set-variable.ts";
import { needs, SYSTEM } from "../../../helpers/needs.ts";
import { outputsOf } from "../../../helpers/one-shell.ts";
import { sandbox } from "../../../helpers/sandbox.ts";

const set = async (text, value, options) =>
  (await variableChange("file", { name: "A", value }, options))(documentOf(Buffer.from(text))).text;
const anyValue = fc.string({
  unit: fc.constantFrom(
    "a",
    " ",
    "\t",
    "$&",
    "$HOME",
    "\\",
    "\\n",
    "#",
    ";",
    "'",
    '"',
    "`",
    "\n",
    "é",
    "~",
    "*",
    "=",
    "!",
  ),
});

test.for([
  [
    "sh, with like names and quotes",
    "sh",
    "OLD_A=1\n# A=1\nA_B=1\n  export A=1 # why\nA='2'\nA=\"3\"",
    "OLD_A=1\n# A=1\nA_B=1\n  export A=x # why\nA='x'\nA=\"x\"",
  ],
  [
    "sh, in commands and arrays",
    "sh",
    'B=1 A=2; if t; then A=$(a ")" b); fi\necho A=1\nB=(1\nA=2)\nA= # none\n',
    "B=1 A=x; if t; then A=x; fi\necho A=1\nB=(1\nA=2)\nA=x # none\n",
  ],
  [
    "sh, with strings and a here-document",
    "sh",
    "B='\nA=1\n'\ncat <<-'END'\nA=it's\n\tEND\nA=a\\\nb\r\n",
    "B='\nA=1\n'\ncat <<-'END'\nA=it's\n\tEND\nA=x\r\n",
  ],
  [
    "dotenv, with values of several lines",
    "dotenv",
    'B="\nA=1\n"\nexport A = two words  # why\r\nA="1\n2"\nA= # none\n',
    'B="\nA=1\n"\nexport A = x  # why\r\nA="x"\nA=x # none\n',
  ],
  [
    "ini, with comments",
    "ini",
    '; A=0\n[s]\n\tA  =  two words ; why\nA="a;b"\nA=#fff\nAB=1\n',
    '; A=0\n[s]\n\tA  =  x ; why\nA="x"\nA=x\nAB=1\n',
  ],
  ["dotenv, with a touching comment", "dotenv", "A=#c\n", "A=x #c\n"],
  ["sh, with a dash in a delimiter", "sh", "cat <<END-X\nA=0\nEND-X\nA=1", "cat <<END-X\nA=0\nEND-X\nA=x"],
  ["raw, with a continued line", "raw", "A=one\\\n  two\nB=1", "A=x\nB=1"],
  ["raw, to the end of the line", "raw", "A = 'all' # of this\r\n", "A = x\r\n"],
])("only the values of A change: %s", async ([, syntax, before, after]) => {
  expect(await set(before, "x", { syntax })).toBe(after);
});

test.for([
  ["a file of exports", "export B=1", {}, "export B=1\nexport A=x"],
  ["an empty file", "", {}, "A=x\n"],
  ["a CRLF file", "B=1\r\n", {}, "B=1\r\nA=x\r\n"],
  ["a named section", "[s]\nB = 1\n\n[t]\nA = 2\n", { section: "s" }, "[s]\nB = 1\nA = x\n\n[t]\nA = 2\n"],
  ["a new section", "[t]\nA=2\n", { section: "s" }, "[t]\nA=2\n\n[s]\nA=x\n"],
  ["the only section", "[t]\nB=2\n", {}, "[t]\nB=2\nA=x\n"],
  ["the part above the sections", "C=1\n[t]\nB=2\n", {}, "C=1\nA=x\n[t]\nB=2\n"],
])("adding to %s", async ([, before, options, after]) => {
  expect(await set(before, "x", { add: true, ...options })).toBe(after);
});

/** Each case is the text of a file, and the value that A must then have. */
function expectShToRead(cases) {
  const commands = cases.map(([text]) => `unset A B\n${text}\nprintf '%s|%s' "$A" "$B"`);
  expect(outputsOf(commands, sandbox())).toEqual(cases.map(([, value]) => `${value}|#b`));
}

const oldValue = fc.constantFrom("1", "'1'", '"1"', "");

test("any value reads back when sh sources the file, and can be set again", async () => {
  const cases = [];
  await fc.assert(
    fc.asyncProperty(oldValue, anyValue, anyValue, async (old, first, second) => {
      const once = await set(`A=${old} # why\nB='#b'\n`, first, { syntax: "sh" });
      const twice = await set(once, second, { syntax: "sh" });
      cases.push([once, first], [twice, second]);
    }),
    { numRuns: 150 },
  );
  expectShToRead(cases);
});

test("any value reads back in dotenv, and in sh too unless there is a warning; few are refused", async () => {
  const cases = [];
  await fc.assert(
    fc.asyncProperty(oldValue, anyValue, async (old, value) => {
      let warned = false;
      const text = await set(`A=${old} # why\nB='#b'\n`, value, {
        syntax: "dotenv",
        warn: () => (warned = true),
      }).catch(() => undefined);
      if (text === undefined) {
        expect(value).toMatch(/\\$|'[^]*`|`[^]*'/);
        return;
      }
      expect(parse(text)).toEqual({ A: value, B: "#b" });
      if (!warned) cases.push([text, value]);
      expect(parse(await set(text, "x", { syntax: "dotenv" }))).toEqual({ A: "x", B: "#b" });
    }),
  );
  expectShToRead(cases);
});

test("any one-line value in an INI entry reads back in git", SYSTEM, async (context) => {
  needs(context, "git");
  await fc.assert(
    fc.asyncProperty(
      anyValue.filter((value) => !value.includes("\n")),
      async (value) => {
        const input = await set(`[s]\nA = ${value.length % 2 ? '"1"' : 1} ; why\n`, value, { syntax: "ini" });
        expect(execFileSync("git", ["config", "-f", "-", "s.A"], { input, encoding: "utf8" })).toBe(`${value}\n`);
      },
    ),
    { numRuns: 60 },
  );
});

test.for([
  [".env.local", "", "dotenv"],
  ["grub", "A=1\n[ -f x ] && . x\n", "sh"],
  ["app.conf", "[main]\r\nA=1", "ini"],
  ["sysctl.conf", "vm.swappiness=1", "sysctl"],
  ["grub", 'A="quiet\n  net.ifnames=0"\n', "sh"],
  ["app.conf", "A=hello world\n", "ini"],
  ["app.conf", "A=http://h/?a=1&b=2\n", "ini"],
  ["x.env", "#!/bin/sh\n", "sh"],
])("%s with %j is %s", ([name, text, syntax]) => {
  expect(knownSyntax(name, text) ?? likelySyntax(name, text)).toBe(syntax);
});

test("any bytes at all survive being opened for editing", () => {
  const start = fc.constantFrom([], [0xff, 0xfe], [0xfe, 0xff], [0xef, 0xbb, 0xbf]);
  fc.assert(
    fc.property(start, fc.uint8Array(), (bom, rest) => {
      const document = documentOf(Buffer.from([...bom, ...rest]));
      expect([...document.toBytes(document.text)]).toEqual([...bom, ...rest]);
    }),
  );
});
