import { decodeChunks } from "../../text/decode.ts";
import type { Command } from "./command.ts";

const LINE_END = /\r?\n/;

/** For `for await`. A failure is thrown after the last line, and leaving the loop early stops the command. */
export async function* eachLine(command: Command): AsyncGenerator<string> {
  const { delimiter } = command.settings;
  const reader = command.stdout.addReader();
  // The command may fail while the loop is still busy with its lines.
  const ended = command.promise.catch(() => {});
  let unfinished = "";
  try {
    for await (const [text] of decodeChunks(reader, "utf8")) {
      unfinished += text;
      if (delimiter === undefined && !text.includes("\n")) continue;
      const lines = unfinished.split(delimiter ?? LINE_END);
      unfinished = lines.pop()!;
      for (const line of lines) yield line;
    }
    if (unfinished !== "") yield unfinished;
    await command.promise;
  } finally {
    command.stdout.removeReader(reader);
    command.abandon();
    if (!command.stdout.hasReaders) await ended;
  }
}
