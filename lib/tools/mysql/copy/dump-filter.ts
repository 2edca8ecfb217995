import { quoteName } from "../escape.ts";
import { adaptHeader } from "./program-header.ts";
import { emptyTally, InsertReader, type TableTally } from "./row-tally.ts";
import { localizeSequences } from "./sequences.ts";
import { tokenize } from "../lexer.ts";

interface FilterSettings {
  source: string;
  target: string;
  /** As `user@host`. Any other DEFINER is dropped, which makes the loading user the definer. */
  keepDefiners: ReadonlySet<string>;
  disabledEvents?: ReadonlySet<string>;
  hashesRows?: boolean;
}

/** An INSERT names its table within this many bytes. */
const HEAD_BYTES = 512;
const USUAL_DELIMITER = ";";

const NAME = "`((?:[^`]|``)*)`";
const INSERT = new RegExp(`^INSERT INTO ${NAME} `);
const VIEW_DEFINER = new RegExp(String.raw`^(/\*!50013 )DEFINER=${NAME}(?:@${NAME})? ?`);
const ALTER_DATABASE = new RegExp(String.raw`^ALTER DATABASE (${NAME}|\S+)`);
const SET_MODE = /^\/\*!\d+ SET sql_mode += '([^']*)'/;
const SANDBOX_LINE = /^\/\*M?!999999\\-/;
const FIRST_MODE = "/*!40101 SET @OLD_SQL_MODE=@@SQL_MODE, SQL_MODE='NO_AUTO_VALUE_ON_ZERO' */;";
/**
 * The target must take what the source holds: 31 February, a row that breaks a CHECK, a table too wide for strict mode.
 * It is one line, so that the line numbers in errors stay those of the dump.
 */
const LENIENT_MODE =
  "/*!40101 SET @OLD_SQL_MODE=@@SQL_MODE, SQL_MODE='NO_AUTO_VALUE_ON_ZERO,ALLOW_INVALID_DATES' */ " +
  "/*M!100201 , check_constraint_checks=0, innodb_strict_mode=0 */;";

// Lines are handled as Latin-1, one character to a byte, so that bytes that are not UTF-8 come through unchanged.
function encode(text: string): string {
  return Buffer.from(text).toString("latin1");
}

function decode(text: string): string {
  return Buffer.from(text, "latin1").toString();
}

function unescapeName(betweenBackquotes: string): string {
  return betweenBackquotes.replaceAll("``", "`");
}

/** Adapts a dump to its target as it streams by, and tallies its rows. Rows and programs' bodies are never changed. */
export class DumpFilter {
  /** The table whose rows are going by. */
  table = "";
  /** By table. An empty table has none. */
  readonly tallies = new Map<string, TableTally>();
  /** Whether the line with which a dump ends has come. */
  isComplete = false;
  readonly #settings: FilterSettings;
  /** The start of a line, held back until there is enough of it. */
  #held: Buffer = Buffer.alloc(0);
  #insert: InsertReader | undefined;
  /** The lines so far of a stored program, which may say anything. */
  #program = "";
  /** A dump changes it around stored programs, and nowhere else. */
  #delimiter = USUAL_DELIMITER;
  #mode = "";

  constructor(settings: FilterSettings) {
    this.#settings = settings;
  }

  /** Takes the next chunk of the dump, and returns what can be passed on so far. */
  push(chunk: Buffer): Buffer[] {
    const bytes = this.#held.length > 0 ? Buffer.concat([this.#held, chunk]) : chunk;
    return this.#filter(bytes, { isLast: false });
  }

  /** Returns what was still held back. */
  end(): Buffer[] {
    return this.#filter(this.#held, { isLast: true });
  }

  #filter(bytes: Buffer, { isLast }: { isLast: boolean }): Buffer[] {
    const output: Buffer[] = [];
    let rest = bytes;
    while (rest.length > 0) {
      if (!this.#insert && rest.length < HEAD_BYTES && !isLast) break;
      this.#insert ??= this.#startInsert(rest);
      if (this.#insert) {
        const length = this.#insert.read(rest);
        if (this.#insert.isDone) this.#insert = undefined;
        output.push(rest.subarray(0, length));
        rest = rest.subarray(length);
        continue;
      }
      const newline = rest.indexOf("\n");
      if (newline === -1 && !isLast) break;
      const length = newline === -1 ? rest.length : newline + 1;
      output.push(Buffer.from(this.#rewrite(rest.toString("latin1", 0, length)), "latin1"));
      rest = rest.subarray(length);
    }
    this.#held = rest;
    return output.filter((part) => part.length > 0);
  }

  #startInsert(bytes: Buffer): InsertReader | undefined {
    if (this.#delimiter !== USUAL_DELIMITER) return undefined;
    const name = INSERT.exec(bytes.toString("utf8", 0, HEAD_BYTES))?.[1];
    if (name === undefined) return undefined;
    this.table = unescapeName(name);
    const tally = this.tallies.get(this.table) ?? emptyTally();
    this.tallies.set(this.table, tally);
    return new InsertReader(tally, { hashesRows: this.#settings.hashesRows ?? false });
  }

  #keepsDefiner(user: string, host: string): boolean {
    return this.#settings.keepDefiners.has(decode(`${user}@${host}`));
  }

  /** Returns nothing until the statement is whole. A delimiter in a string or a comment does not end it. */
  #addToProgram(line: string): string {
    this.#program += line;
    if (!line.trimEnd().endsWith(this.#delimiter)) return "";
    const statement = this.#program;
    const last = tokenize(statement, this.#mode).at(-1);
    if (last?.kind !== "symbol" || last.end !== statement.trimEnd().length) return "";
    this.#program = "";
    return adaptHeader(statement, {
      mode: this.#mode,
      keepsDefiner: (user, host) => this.#keepsDefiner(user, host),
      disablesEvent: (name) => this.#settings.disabledEvents?.has(decode(name)) ?? false,
    });
  }

  #rewrite(line: string): string {
    if (this.#program !== "") return this.#addToProgram(line);
    if (line.startsWith("-- Dump completed")) this.isComplete = true;
    this.#mode = SET_MODE.exec(line)?.[1] ?? this.#mode;
    if (line.startsWith("DELIMITER ")) {
      this.#delimiter = line.slice("DELIMITER ".length).trim();
      return line;
    }
    // Older clients reject this line. Those that know it are given --sandbox instead.
    if (SANDBOX_LINE.test(line)) return "\n";
    const renamed = line.replace(ALTER_DATABASE, () => `ALTER DATABASE ${encode(quoteName(this.#settings.target))}`);
    if (this.#delimiter !== USUAL_DELIMITER) return this.#addToProgram(renamed);
    if (line.startsWith(FIRST_MODE)) return line.replace(FIRST_MODE, LENIENT_MODE);
    const localized = localizeSequences(renamed, encode(this.#settings.source));
    return localized.replace(VIEW_DEFINER, (whole, before: string, user: string, host: string | undefined) => {
      return this.#keepsDefiner(unescapeName(user), unescapeName(host ?? "")) ? whole : before;
    });
  }
}
