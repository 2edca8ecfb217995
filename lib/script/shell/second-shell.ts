// In `sh -c "mkdir ${dir}"` and `ssh web "mkdir ${dir}"`, what stands in the quotes is read by a shell once more.
import type { Frame } from "./places.ts";

const CHARACTERS_AT_EACH_END = 500;

const SHELL = String.raw`(?:^|[\s/'"])(?:ba|da|a|k|z)?sh`;
const KEYWORD_OR_VARIABLE = String.raw`(?:if|then|else|do|while|until|!|\{|\w+=\S*)\s+`;
const WRAPPER = String.raw`(?:\S*/)?(?:sudo|exec|env|timeout|time|nice|nohup|sshpass)\s(?:.*\s)?`;
const COMMAND_START = String.raw`^\s*(?:${KEYWORD_OR_VARIABLE})*(?:${WRAPPER})?`;
const WORD = String.raw`(?:[^\s'"]|'[^']*'|"[^"]*")+`;
const SSH_OPTION_LETTER = "[BbcDEeFIiJLlmOopQRSWw]";
const SSH_OPTION = String.raw`-\w*${SSH_OPTION_LETTER}\s+${WORD}|-\S*(?<!${SSH_OPTION_LETTER})`;
const SSH_TO_HOST = String.raw`${COMMAND_START}(?:\S*/)?ssh(?:\s+(?:${SSH_OPTION}))*\s+(?!-)${WORD}\s+`;

/** These match the command up to where its code starts. */
const RUNS_NEXT_WORD = new RegExp(String.raw`(?:${SHELL}|\bsu|\bflock)\s(?:.*\s)?-[a-z]*c[a-z]*\s+(?:--\s+)?$`, "s");
const RUNS_ALL_WORDS = new RegExp(String.raw`${SSH_TO_HOST}|${COMMAND_START}(?:eval|trap)\s+`, "s");
const RUNS_STDIN = new RegExp(String.raw`${SHELL}(?:\s+-\w+)*['"]?\s*$|${SSH_TO_HOST}$`, "s");

/** An earlier value may be huge, and the patterns above take quadratic time. */
function withoutMiddle(command: string): string {
  if (command.length <= 2 * CHARACTERS_AT_EACH_END) return command;
  return command.slice(0, CHARACTERS_AT_EACH_END) + command.slice(-CHARACTERS_AT_EACH_END);
}

/** The code up to the value, as the second shell will get it. Undefined if the value is not in such code. */
export function codeForSecondShell(
  frames: Frame[],
  { before, after }: { before: string; after: string },
): string | undefined {
  const { kind, start, document } = frames.at(-1)!;
  const content = before.slice(start);
  if (document) {
    if (!RUNS_STDIN.test(withoutMiddle(document.reader))) return undefined;
    return document.isLiteral ? content : content.replace(/\\([\\$`])/g, "$1");
  }
  if (kind !== "single quotes" && kind !== "double quotes") return undefined;

  const command = withoutMiddle(before.slice(frames.at(-2)!.start, start - 1));
  const codeStart = RUNS_NEXT_WORD.test(command) ? command : RUNS_ALL_WORDS.exec(command)?.[0];
  if (codeStart === undefined) return undefined;
  // As in `sh -c "${code}"`.
  const isAllTheCode = codeStart === command && content === "" && /^['"][\s;&|<>)]/.test(after);
  if (isAllTheCode) return undefined;
  return kind === "single quotes" ? content : content.replace(/\\([\\$`"])/g, "$1");
}
