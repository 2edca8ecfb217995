import fc from "fast-check";
import { expect, test } from "vitest";
import { truncateStart, truncateEnd, textWidth, wrapWords } from "../../../lib/text/width.ts";

test("width is counted in terminal columns", () => {
  expect(["", "abc", "日本", "😀", "e\u0301"].map(textWidth)).toEqual([0, 3, 4, 2, 1]);
});

test("an ellipsis shows where text was cut", () => {
  expect(truncateEnd("abcdef", 4)).toBe("abc…");
  expect(truncateStart("abcdef", 4)).toBe("…def");
  expect(truncateStart("日本語", 4)).toBe("…語");
});

test.for([truncateEnd, truncateStart])("%o never overflows, splits a character or cuts text that fits", (fit) => {
  const anyText = fc.string({ unit: fc.constantFrom("a", "/", "é", "語", "😀") });
  fc.assert(
    fc.property(anyText, fc.integer({ min: 1, max: 20 }), (text, columns) => {
      const fitted = fit(text, columns);
      expect(textWidth(fitted)).toBeLessThanOrEqual(columns);
      expect(fitted.isWellFormed()).toBe(true);
      expect(fitted === text).toBe(textWidth(text) <= columns);
    }),
  );
});

test("wrapping keeps every word whole, and fills each line", () => {
  const word = fc.stringMatching(/^[a-z-]{1,12}$/);
  fc.assert(
    fc.property(fc.array(word, { minLength: 1 }), fc.integer({ min: 5, max: 40 }), (words, columns) => {
      const lines = wrapWords(words.join(" "), columns);
      expect(lines.join(" ")).toBe(words.join(" "));
      for (const [index, line] of lines.entries()) {
        const nextWord = lines[index + 1]?.split(" ")[0];
        if (line.includes(" ")) expect(line.length).toBeLessThanOrEqual(columns);
        if (nextWord) expect(`${line} ${nextWord}`.length).toBeGreaterThan(columns);
      }
    }),
  );
});
