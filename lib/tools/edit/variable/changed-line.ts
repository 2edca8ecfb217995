import type { Assignment } from "../syntax/types.ts";
import type { Splice } from "./write-value.ts";

/** An assignment before and after, each with its continuation lines. */
export interface ChangedLine {
  /** Undefined for a line that was added. */
  before: string | undefined;
  after: string;
  /** Whether the value was escaped, or was given quotes that the old one did not have. */
  isQuoted: boolean;
  /** Whether the file's dialect is only a guess, so that the name might take several lines. */
  mayBeList: boolean;
}

interface Written {
  target: Assignment;
  splice: Splice;
  spelling: string;
  value: string;
}

/** Undefined if the line stays as it is. */
export function changedLine(text: string, written: Written): Omit<ChangedLine, "mayBeList"> | undefined {
  const { target, splice, spelling, value } = written;
  const old = text.slice(splice.start, splice.end);
  if (old === splice.text && !target.isNew) return undefined;
  const head = text.slice(text.lastIndexOf("\n", splice.start - 1) + 1, splice.start);
  const tail = /^.*/.exec(text.slice(splice.end))![0];
  const oldQuote = /^['"]/.exec(old)?.[0] ?? "";
  const isQuoted = spelling !== value && spelling !== oldQuote + value + oldQuote;
  return { before: target.isNew ? undefined : head + old + tail, after: head + splice.text + tail, isQuoted };
}
