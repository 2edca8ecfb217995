// The one-line forms of a checksum: the four that we write, and their close relatives.
import { algorithmOfDigest, algorithmOfTag, tagOf, type Algorithm } from "../algorithms.ts";
import { escapeGnuName, escapeTsvName, unescapeName, unescapeTsvName } from "./escapes.ts";

export const FORMATS = ["tsv", "gnu", "bsd", "json"] as const;

/**
 * How a list's lines are written: `tsv` is the name, a tab and the digest, `gnu` is as `md5sum` writes them, `bsd` is
 * as `md5sum --tag` does, and `json` is one object a line.
 */
export type Format = (typeof FORMATS)[number];

/** One checksum in a list. */
export interface ChecksumEntry {
  /** The file's name, with any escapes undone. */
  name: string;
  /** From the line's tag, or else from the length of its digest. */
  algorithm: Algorithm;
  /** Lower-case hex. */
  digest: string;
}

export interface ParsedLine extends ChecksumEntry {
  /** `other` is a form that we read but do not write. */
  format: Format | "other";
  /** Whether the list states the algorithm. If not, it is assumed. */
  isTagged: boolean;
}

/** What all lines of a list that we write have in common. */
export interface ListStyle {
  /** How the list's lines are written. */
  format: Format;
  /** The algorithm of the list's digests. */
  algorithm: Algorithm;
}

export function styleWithDefaults({ format = "tsv", algorithm = "md5" }: Partial<ListStyle>): ListStyle {
  return { format, algorithm };
}

export function isSameStyle(line: ParsedLine, style: ListStyle): boolean {
  return line.format === style.format && line.algorithm === style.algorithm;
}

/** One line of a list, without its line end. */
export function formatLine({ name, algorithm, digest }: ChecksumEntry, format: Format): string {
  if (format === "tsv") return `${escapeTsvName(name)}\t${digest}`;
  if (format === "json") return JSON.stringify({ name, algorithm, digest });
  const escaped = escapeGnuName(name);
  const backslash = escaped === name ? "" : "\\";
  if (format === "gnu") return `${backslash}${digest}  ${escaped}`;
  return `${backslash}${tagOf(algorithm)} (${escaped}) = ${digest}`;
}

interface EntryParts {
  name: string | undefined;
  digest: string | undefined;
  /** The algorithm, as the line spells it. */
  tag?: string;
  /** The algorithm to assume where there is no tag, if the digest's length allows it. */
  preferred?: Algorithm;
}

/** An entry, if the parts make one. A tag must agree with the digest's length. */
export function validEntry(
  format: ParsedLine["format"],
  { name, digest, tag, preferred }: EntryParts,
): ParsedLine | undefined {
  if (!name || name.includes("\0")) return undefined;
  if (!digest) return undefined;
  const isTagged = tag !== undefined;
  const expected = isTagged ? algorithmOfTag(tag) : preferred;
  const algorithm = algorithmOfDigest(digest, expected);
  if (!algorithm || !/^[\da-f]+$/i.test(digest)) return undefined;
  if (isTagged && algorithm !== expected) return undefined;
  return { name, algorithm, digest: digest.toLowerCase(), format, isTagged };
}

/** `hex  name` and `hex *name`. In all these patterns, a backslash at the start says that the name is escaped. */
const GNU_LINE = /^(\\?)([\da-f]{32,128}) [ *](.+)$/is;
const GNU_CRC_LINE = /^(\\?)([\da-f]{8}) [ *](.+)$/is;
/** `hex name` from `md5 -r`, and looser forms of the gnu line. ExactFile's `hex ?TAG*name` is not one. */
const ONE_SPACE_LINE = /^[ \t]*(\\?)([\da-f]{32,128})(?! \?[\w-]+\*)(?: [ *]?|\t)(.+)$/is;
/** `MD5 (name) = hex` from BSD and `--tag`; `MD5(name)= hex` from OpenSSL. */
const TAGGED_LINE = /^[ \t]*(\\?)([\w-]{3,11})( *)\((.+)\) ?= ?([\da-f]{8,128})\s*$/is;

function parseTsv(line: string, preferred?: Algorithm): ParsedLine | undefined {
  const trimmed = line.trimEnd();
  const tab = trimmed.lastIndexOf("\t");
  if (tab < 0) return undefined;
  const name = unescapeTsvName(trimmed.slice(0, tab));
  return validEntry("tsv", { name, digest: trimmed.slice(tab + 1), preferred });
}

function parseDigestFirst(
  line: string,
  pattern: RegExp,
  { format, preferred }: { format: ParsedLine["format"]; preferred?: Algorithm },
): ParsedLine | undefined {
  const match = pattern.exec(line);
  if (!match) return undefined;
  // Most lines of most lists come this way, so `validEntry` is not asked to check again what the pattern has.
  const digest = match[2]!;
  const name = match[1] ? unescapeName(match[3]!) : match[3];
  const algorithm = algorithmOfDigest(digest, preferred);
  if (!algorithm || !name || name.includes("\0")) return undefined;
  return { name, algorithm, digest: digest.toLowerCase(), format, isTagged: false };
}

function parseTagged(line: string): ParsedLine | undefined {
  const match = TAGGED_LINE.exec(line);
  if (!match) return undefined;
  const [, backslash, tag, space, field = "", digest] = match;
  const name = backslash ? unescapeName(field) : field;
  return validEntry(space ? "bsd" : "other", { name, digest, tag });
}

function parseJson(line: string): ParsedLine | undefined {
  if (!line.startsWith("{")) return undefined;
  try {
    const { name, digest, algorithm: tag } = JSON.parse(line) as Record<string, unknown>;
    if (typeof name !== "string" || typeof digest !== "string" || typeof tag !== "string") return undefined;
    return validEntry("json", { name, digest, tag });
  } catch {
    return undefined;
  }
}

/**
 * Reads a line in any of the one-line forms. The order settles lines that fit two of them.
 * A CRC with no tag is read only if `preferred` is `crc32`.
 */
export function parseLine(line: string, preferred?: Algorithm): ParsedLine | undefined {
  return (
    parseDigestFirst(line, GNU_LINE, { format: "gnu", preferred }) ??
    parseTsv(line, preferred) ??
    parseTagged(line) ??
    parseJson(line) ??
    parseDigestFirst(line, GNU_CRC_LINE, { format: "gnu", preferred }) ??
    parseDigestFirst(line, ONE_SPACE_LINE, { format: "other", preferred })
  );
}
