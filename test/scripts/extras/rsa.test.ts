import { generatePrimeSync } from "node:crypto";
import { expect, test } from "vitest";
import { sandbox } from "../../helpers/sandbox.ts";

const rsa = (p, q, message) => sandbox().run(["rsa", String(p), String(q), "--message", String(message)]);
const lastNumberOf = (stdout, name) => BigInt(new RegExp(` ${name} = (?:.* = )?(\\d+)`).exec(stdout)[1]);

test.for([
  [13n, 17n, 12n, 5n],
  [2n, 5n, 9n, 3n],
  [61n, 53n, 0n, 7n],
  [917_519n, 1009n, 1009n, 5n],
  [generatePrimeSync(512, { bigint: true, safe: true }), 1_000_003n, 10n ** 100n, 65_537n],
])("case %#: the exponents are inverses, and the message comes back", async ([p, q, message, e]) => {
  const { stdout } = await rsa(p, q, message);
  expect(lastNumberOf(stdout, "e")).toBe(e);
  expect((e * lastNumberOf(stdout, "d")) % ((p - 1n) * (q - 1n))).toBe(1n);
  expect(lastNumberOf(stdout, "m")).toBe(message);
  expect(stdout).toContain("for learning only");
});

test.for([
  [13, 13, 1, "different primes"],
  [561, 17, 1, "561 is not a prime"],
  [1, 17, 1, "1 is not a prime"],
  [13, 17, 221, "below the modulus, 221"],
  [13, 17, "0x10", "whole number"],
  [2, 3, 1, "no exponent fits"],
])("%s, %s and %s are refused", async ([p, q, message, reason]) => {
  expect(await rsa(p, q, message)).toEqual({ code: 2, stdout: "", stderr: expect.stringContaining(reason) });
});

const withExponent = (e) => sandbox().run(["rsa", "61", "53", "--message", "65", "--exponent", e]);

test("--exponent follows a textbook's example", async () => {
  const { stdout } = await withExponent("17");
  expect(stdout).toContain("d = 2753,");
  expect(lastNumberOf(stdout, "c")).toBe(2790n);
});

test.for([
  ["15", "shares a factor"],
  ["1", "between 1 and φ"],
])("--exponent %s is refused", async ([e, reason]) => {
  expect(await withExponent(e)).toEqual({ code: 2, stdout: "", stderr: expect.stringContaining(reason) });
});
