import { tryParseBytes } from "../../text/units.ts";

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** The number in a field as df, du and ps write it: `85%` is 85, and `20G` is bytes. NaN for any other text. */
export function numberIn(field: string): number {
  const text = field.trim();
  const bare = text.endsWith("%") ? text.slice(0, -1) : text;
  if (DECIMAL.test(bare)) return Number(bare);
  // macOS and Kubernetes write 20Gi.
  return tryParseBytes(text.endsWith("i") ? `${text}B` : text) ?? NaN;
}
