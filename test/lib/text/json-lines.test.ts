import fc from "fast-check";
import { expect, test } from "vitest";
import { parseJsonText } from "../../../lib/text/json-lines.ts";

const value = fc.jsonValue().map((each) => JSON.parse(JSON.stringify(each)));

test("a document gives its value, and several give a list", () => {
  fc.assert(
    fc.property(fc.array(value, { minLength: 2 }), fc.constantFrom("\n", "\r\n", "\n\n"), (values, lineEnd) => {
      expect(parseJsonText(JSON.stringify(values, null, 2))).toEqual(values);
      expect(parseJsonText(values.map((each) => JSON.stringify(each)).join(lineEnd))).toEqual(values);
      expect(parseJsonText(values.map((each) => JSON.stringify(each, null, 2)).join(lineEnd))).toEqual(values);
    }),
  );
});

test.for([
  [" \n", "the input is empty"],
  ['{\n  "a": 1,\n', "the input is not valid JSON"],
  ['{"a":1}\n\n{"a":', "line 3 is not valid JSON"],
  ['{\n"a":1\n}\n{\n"a":,\n}\n{}', "line 4 is not valid JSON"],
])("%j is refused", ([text, message]) => {
  expect(() => parseJsonText(text)).toThrow(message);
});
