import { readFileSync } from "node:fs";
import { bytesToText } from "../../text/bytes.ts";
import { UsageError } from "../../text/errors.ts";
import { programName } from "./program-name.ts";

/** The words after the script's name. Node damages those that are not UTF-8, but Linux still has their bytes. */
export function commandWords(): string[] {
  const words = process.argv.slice(2);
  const isDamaged = words.some((word) => word.includes("\ufffd"));
  if (!isDamaged || process.platform !== "linux") return words;
  const exactWords = bytesToText(readFileSync("/proc/self/cmdline")).split("\0").slice(0, -1);
  return exactWords.slice(-words.length);
}

/** The command that the words have named, whose help is the one to point to. */
export const chosen: { commandName?: string } = {};

function helpHint(): string {
  const words = [programName(), chosen.commandName, "--help"];
  return `For the flags and examples: ${words.filter(Boolean).join(" ")}`;
}

/** An error to throw for a mistake on the command line. It exits with 2, and points to `--help` unless it has a hint. */
export function usageError(message: string, hint = helpHint()): UsageError {
  return new UsageError(message, { hint });
}
