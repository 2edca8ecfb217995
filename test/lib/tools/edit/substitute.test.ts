import fc from "fast-check";
import { expect, test } from "vitest";
import { documentOf } from "../../../../lib/tools/edit/document.ts";
import { replaceInStream } from "../../../../lib/tools/edit/replace.ts";
import { substitution } from "../../../../lib/tools/edit/replace/substitute.ts";
import { outputsOf } from "../../../helpers/one-shell.ts";
import { collect, sandbox } from "../../../helpers/sandbox.ts";

const raw = String.raw;

function replaced(find, replacement, text, options = { regex: true }) {
  return substitution([[find, replacement]], options)(documentOf(Buffer.from(text))).text;
}

test.for([
  ["sed's group reference", "(a)", raw`\1X`, "ab", "aXb"],
  ["a group in braces", "(a)", "${1}0", "ab", "a0b"],
  ["a digit after a group", "(a)", "$10", "ab", "a0b"],
  ["named groups", "(?<x>a)", raw`\g<x>` + "${x}$<x>", "ab", "aaab"],
  ["the whole match", "a", raw`<\0>`, "ab", "<a>b"],
  ["groups that do not exist", "a", raw`\1 $1 ` + "${1} ${HOME} $0", "a", raw`\1 $1 ` + "${1} ${HOME} $0"],
  ["escaped references", "(a)", raw`\\1 $$1`, "a", raw`\1 $1`],
  ["a group that did not match", "(a)|b", "[$1]", "b", "[]"],
  ["a dollar before a quote as it is", "b", "$`$'", "abc", "a$`$'c"],
  ["a pattern that may match nothing", ".*", "X", "abc\n\n", "X\nX\n"],
  ["a POSIX class", "[[:digit:]]+", "N", "a 12", "a N"],
  ["a negated POSIX class", "[^[:alpha:]_]", "", "é_1 x", "é_x"],
  ["a bare closing bracket", raw`\[[^\]]*]`, "", "a[b]c", "ac"],
  ["a lone brace", "[[:space:]]*{", "(", "a {", "a("],
  ["LF for CRLF", raw`\r\n`, raw`\n`, "a\r\nb\r\n", "a\nb\n"],
  ["LF for CRLF in hex", raw`\x0D\x0A`, raw`\n`, "a\r\n", "a\n"],
  ["LF for either line end", raw`\r?\n`, raw`\n`, "a\r\nb\n", "a\nb\n"],
  ["LF for CRLF after a group", raw`(a)\r\n`, raw`$1\n`, "a\r\n", "a\n"],
  ["CRLF for mixed line ends", raw`\n`, raw`\r\n`, "a\nb\r\n", "a\r\nb\r\n"],
  ["nothing for a last CR", raw`\r$`, "", "a\r\nb\r\n", "a\nb\n"],
  ["CRLF for LF", raw`\n`, raw`\r\n`, "a\nb\n", "a\r\nb\r\n"],
  ["a new line in a CRLF file", raw`a[^\r\n]*\r?\nb`, raw`c\nd`, "a1\r\nb\r\n", "c\r\nd\r\n"],
])("replacing with %s", ([, find, replacement, text, expected]) => {
  expect(replaced(find, replacement, text)).toBe(expected);
});

test("a plain CRLF can be replaced by a plain LF", () => {
  expect(replaced("\r\n", "\n", "a\r\nb\r\n", {})).toBe("a\nb\n");
});

test.for([
  ["[:digit:]", "", "a second pair of brackets"],
  ["[[:dight:]]", "", "no class [:dight:]"],
  ["[[=a=]]", "", "no class [=a=]"],
  ["[^]]*", "", "ends at its first ]"],
  [raw`\Aa`, "", raw`has no \A`],
  [raw`a\h+`, "", raw`has no \h`],
  ["[[:alpha:]]{", "", "lone brace"],
  ["(a)", raw`\U$1`, "cannot change case"],
  ["(?<x>a)", "$<y>", "no group for $<y>"],
])("%j to %j is refused", ([find, replacement, message]) => {
  expect(() => replaced(find, replacement, "a")).toThrow(message);
});

test("patterns that both understand give what sed gives", () => {
  const atom = fc.constantFrom("a", "b*", "[[:digit:]]+", "[^[:space:]]", "[[:upper:]x]", "[[:punct:]]?", ".*$");
  const find = fc.array(atom, { minLength: 1, maxLength: 2 }).map((atoms) => `(${atoms.join("")})`);
  const replacement = fc.constantFrom("", "X", raw`<\1>`, raw`\1\1`, raw`\0\t`);
  const text = fc.string({ unit: fc.constantFrom(..."aabbA1 _\n"), maxLength: 30 });
  const cases = fc.sample(fc.record({ pattern: find, template: replacement, input: text }), 300);
  const box = sandbox(Object.fromEntries(cases.map(({ input }, index) => [index, input])));
  const commands = cases.map(({ pattern, template }, index) => `sed -E 's/${pattern}/${template}/g' ${index}`);
  expect(cases.map(({ pattern, template, input }) => replaced(pattern, template, input))).toEqual(
    outputsOf(commands, box),
  );
});

test("a stream gives the same however it is cut into chunks", async () => {
  const text = fc.string({ unit: fc.constantFrom("a", "é", "😀", " ", "\n", "\r\n", "\ufeff"), maxLength: 40 });
  const pair = fc.constantFrom(["^", "> "], [raw`\s*$`, ""], ["(.)a", raw`\1\n`], [raw`a\n`, "ü"]);
  const encoding = fc.constantFrom("utf8", "utf16le");
  const property = fc.asyncProperty(
    text,
    pair,
    encoding,
    fc.integer({ min: 1, max: 9 }),
    async (input, each, name, size) => {
      const bytes = Buffer.from(`\ufeff${input}`, name);
      async function* chunks() {
        for (let start = 0; start < bytes.length; start += size) yield bytes.subarray(start, start + size);
      }
      const blocks = await collect(replaceInStream(chunks(), [each], { regex: true }));
      const document = documentOf(bytes);
      const whole = document.toBytes(substitution([each], { regex: true })(document).text);
      expect(Buffer.concat(blocks.map((block) => block.bytes))).toEqual(Buffer.from(whole));
    },
  );
  await fc.assert(property);
});
