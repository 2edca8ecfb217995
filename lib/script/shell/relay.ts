// Passes a command's output on to the script's own stdout or stderr, chunk by chunk.
import { bytesToText, textToBytes } from "../../text/bytes.ts";
import { printableWithColors } from "../terminal.ts";

/** A colour code, or a character of several bytes, that the next chunk may complete. */
const UNFINISHED_END = /(\x1b(\[[\d;:]*|\()?|[\udcc2-\udcf4][\udc80-\udcbf]{0,2})$/u;
/** A longer line is passed on in parts, so that output with no line ends takes no memory. */
const LONGEST_HELD_LINE = 65_536;

export class Relay {
  readonly #host: string | undefined;
  readonly #isTerminal: boolean;
  #held = Buffer.alloc(0);
  #isMidLine = false;

  constructor({ host, isTerminal }: { host: string | undefined; isTerminal: boolean }) {
    this.#host = host;
    this.#isTerminal = isTerminal;
  }

  /** What to write for `chunk`. Lines from a host come whole, so that those of several hosts do not mix. */
  next(chunk: Buffer): Uint8Array {
    if (this.#host === undefined && !this.#isTerminal) {
      this.#isMidLine = chunk.at(-1) !== 0x0a;
      return chunk;
    }
    const text = bytesToText(Buffer.concat([this.#held, chunk]));
    const lineStart = text.lastIndexOf("\n") + 1;
    const holdsLine = this.#host !== undefined && text.length - lineStart < LONGEST_HELD_LINE;
    const cut = holdsLine ? lineStart : (UNFINISHED_END.exec(text)?.index ?? text.length);
    this.#held = Buffer.from(textToBytes(text.slice(cut)));
    return this.#format(text.slice(0, cut));
  }

  /** What was held back. With `endsLine`, or from a host, a missing line end is added. */
  rest({ endsLine }: { endsLine: boolean }): Uint8Array {
    const text = bytesToText(this.#held);
    const needsLineEnd = (text !== "" || this.#isMidLine) && (endsLine || this.#host !== undefined);
    return this.#format(needsLineEnd ? `${text}\n` : text);
  }

  #format(text: string): Uint8Array {
    if (text === "") return new Uint8Array();
    const prefix = this.#host === undefined ? "" : `${this.#host}: `;
    const labelled = (this.#isMidLine ? "" : prefix) + text.replace(/\n(?!$)/g, () => `\n${prefix}`);
    this.#isMidLine = !text.endsWith("\n");
    // A lone CR stays, since that is how a command redraws its own progress.
    return textToBytes(this.#isTerminal ? labelled.replace(/[^\r]+/g, printableWithColors) : labelled);
  }
}
