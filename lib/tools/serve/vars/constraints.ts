// The checks on a value's text. The names of the constraints are DWCF's.
import { textToBytes } from "../../../text/bytes.ts";
import type { Constraints } from "./spec.ts";

/** A constraint's name, and what is wrong, in words that follow the variable's name and never quote its value. */
export type ConstraintFailure = [constraint: string, problem: string];

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

const wholePatterns = new WeakMap<RegExp, RegExp>();

export function matchesWhole(pattern: RegExp, text: string): boolean {
  let whole = wholePatterns.get(pattern);
  if (!whole) {
    // Not ^ and $, which the m flag would let match at a line's edge.
    whole = new RegExp(`(?:${pattern.source})(?![^])`, `${pattern.flags.replace(/[gy]/g, "")}y`);
    wholePatterns.set(pattern, whole);
  }
  whole.lastIndex = 0;
  return whole.test(text);
}

function isWithin(text: string, bounds: readonly number[], round: (value: number) => number): boolean {
  const [min = NaN, max = NaN] = bounds.map((bound) => round(Number(bound)));
  const value = round(Number(text));
  return NUMBER.test(text) && Number.isFinite(value) && value >= min && value <= max;
}

/** Undefined if the text passes every check from `oneOf` to `floatRange`. */
export function firstFailure(text: string, constraints: Constraints): ConstraintFailure | undefined {
  const { oneOf, pattern, maxLength, maxBytes, intRange, floatRange } = constraints;
  if (oneOf && !oneOf.map(String).includes(text)) return ["OneOf", `must be one of ${oneOf.join(", ")}`];
  if (pattern && !matchesWhole(pattern, text)) return ["RegEx", `must match ${String(pattern)}`];
  if (maxLength !== undefined && text.length > maxLength && [...text].length > maxLength) {
    return ["MaxLen", `may have at most ${maxLength} characters`];
  }
  if (maxBytes !== undefined && textToBytes(text).length > maxBytes) {
    return ["MaxByteLen", `may have at most ${maxBytes} bytes`];
  }
  if (intRange && !isWithin(text, intRange, Math.floor)) {
    return ["Range", `must be between ${intRange.map(Math.floor).join(" and ")}`];
  }
  if (floatRange && !isWithin(text, floatRange, Number)) {
    return ["FloatRange", `must be between ${floatRange.join(" and ")}`];
  }
  return undefined;
}
