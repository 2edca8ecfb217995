import { flag, script, usageError } from "toolshed/script";

const USUAL_EXPONENT = 65_537n;
const MAX_DIGITS = 1000;

function wholeNumber(text: string, name: string): bigint {
  if (!/^\d+$/.test(text) || text.length > MAX_DIGITS) {
    throw usageError(`${name} must be a whole number of up to ${MAX_DIGITS} digits`);
  }
  return BigInt(text);
}

/** base ^ exponent mod modulus, by repeated squaring. */
function power(base: bigint, exponent: bigint, modulus: bigint): bigint {
  let result = 1n;
  for (const bit of exponent.toString(2)) {
    result = (result * result) % modulus;
    if (bit === "1") result = (result * base) % modulus;
  }
  return result;
}

/** The d for which e·d ≡ 1 mod φ, by the extended Euclidean algorithm. Undefined if e and φ share a factor. */
function inverse(e: bigint, phi: bigint): bigint | undefined {
  // In each row, remainder ≡ factor·e mod φ.
  let row = { remainder: phi, factor: 0n };
  let next = { remainder: e, factor: 1n };
  while (next.remainder !== 0n) {
    const quotient = row.remainder / next.remainder;
    const after = { remainder: row.remainder - quotient * next.remainder, factor: row.factor - quotient * next.factor };
    row = next;
    next = after;
  }
  return row.remainder === 1n ? (row.factor + phi) % phi : undefined;
}

function givenExponents(e: bigint, phi: bigint): { e: bigint; d: bigint } {
  if (e <= 1n || e >= phi) throw usageError(`the exponent must be between 1 and φ = ${phi}`);
  const d = inverse(e, phi);
  if (d === undefined) throw usageError(`the exponent ${e} shares a factor with φ = ${phi}, so it cannot be undone`);
  return { e, d };
}

function exponents(phi: bigint): { e: bigint; d: bigint } {
  const usual = USUAL_EXPONENT < phi ? inverse(USUAL_EXPONENT, phi) : undefined;
  if (usual !== undefined) return { e: USUAL_EXPONENT, d: usual };
  for (let e = 3n; e < phi; e += 2n) {
    const d = inverse(e, phi);
    if (d !== undefined) return { e, d };
  }
  throw usageError(`no exponent fits between 1 and φ = ${phi}`, "Choose larger primes");
}

script({
  summary: "Work through textbook RSA, step by step. It is for learning only.",
  operands: ["p", "q"],
  flags: {
    message: flag.text("The number to encrypt", { placeholder: "M", required: true }),
    exponent: flag.text("The public exponent (default: 65537, if it fits)", { placeholder: "E" }),
  },
  page: "docs/extras.md",
  examples: [
    ["rsa 13 17 --message 12", "Small enough to check by hand"],
    ["rsa 61 53 --exponent 17 --message 65", "Follow a textbook's example"],
  ],
  async run(args, { print }) {
    const p = wholeNumber(args.p, "P");
    const q = wholeNumber(args.q, "Q");
    const message = wholeNumber(args.message, "the message");
    const { checkPrimeSync } = await import("node:crypto");
    for (const prime of [p, q]) if (!checkPrimeSync(prime)) throw usageError(`${prime} is not a prime`);
    if (p === q) throw usageError("P and Q must be different primes");

    const n = p * q;
    if (message >= n) throw usageError(`the message must be below the modulus, ${n}`);
    const phi = (p - 1n) * (q - 1n);
    const given = args.exponent === undefined ? undefined : wholeNumber(args.exponent, "the exponent");
    const { e, d } = given === undefined ? exponents(phi) : givenExponents(given, phi);
    const cipher = power(message, e, n);
    const choice = e === USUAL_EXPONENT ? "the usual choice" : "the smallest that shares no factor with φ";

    await print(`Modulus           n = ${p} × ${q} = ${n}`);
    await print(`Totient           φ = ${p - 1n} × ${q - 1n} = ${phi}`);
    await print(`Public exponent   e = ${e}, ${given === undefined ? choice : "as given"}`);
    await print(`Private exponent  d = ${d}, since ${e} × ${d} ≡ 1 mod ${phi}`);
    await print(`Cipher            c = ${message}^${e} mod ${n} = ${cipher}`);
    await print(`The way back      m = ${cipher}^${d} mod ${n} = ${power(cipher, d, n)}`);
    await print("This is for learning only. It has no padding, and protects nothing.");
  },
});
