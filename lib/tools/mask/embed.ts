// Writes any bytes as source code.
import { basename } from "node:path";
import { asBuffer } from "../../text/bytes.ts";
import { ToolError } from "../../text/errors.ts";

export const EMBED_FORMS = ["rc", "c", "ts"] as const;

interface EmbedOptions {
  as: (typeof EMBED_FORMS)[number];
  /** An identifier. A resource may have a number instead. */
  name: string;
}

// Both keep a line within 80 columns.
const WORDS_PER_LINE = 10;
const BYTES_PER_LINE = 12;

export function isIdentifier(text: string): boolean {
  return /^[a-z_]\w*$/i.test(text);
}

/** An identifier from a file's name: `logo_msk` for `art/logo.msk`. */
export function identifierFor(path: string): string {
  const fileName = basename(path);
  // With its extension, or else a suffix, it is hardly ever a reserved word.
  const words = fileName.includes(".") ? fileName : `${fileName}_data`;
  const identifier = words.replace(/\W/g, "_");
  return /^\d/.test(identifier) ? `_${identifier}` : identifier;
}

function hex(value: number, digits: number): string {
  return `0x${value.toString(16).toUpperCase().padStart(digits, "0")}`;
}

function indentedList(items: string[], { perLine, separator }: { perLine: number; separator: string }): string {
  const lines: string[] = [];
  for (let start = 0; start < items.length; start += perLine) {
    const line = items.slice(start, start + perLine).join(separator);
    lines.push(`  ${line}`);
  }
  return lines.join(",\n");
}

function resourceBlock(bytes: Buffer, name: string): string {
  const items: string[] = [];
  for (let offset = 0; offset + 1 < bytes.length; offset += 2) items.push(hex(bytes.readUInt16LE(offset), 4));
  if (bytes.length % 2 === 1) {
    // A number is always two bytes, but a string in a resource is exactly its characters.
    const lastByte = bytes.readUInt8(bytes.length - 1);
    items.push(`"\\${lastByte.toString(8).padStart(3, "0")}"`);
  }
  const list = indentedList(items, { perLine: WORDS_PER_LINE, separator: "," });
  return `${name} RCDATA\nBEGIN\n${list}\nEND\n`;
}

/** The bytes as a Windows resource, a C array or a TypeScript export. */
export function embedBytes(bytes: Uint8Array, { as, name }: EmbedOptions): string {
  const isResourceNumber = as === "rc" && /^\d+$/.test(name);
  if (!isIdentifier(name) && !isResourceNumber) {
    throw new RangeError("the name must be letters, digits and _, with no digit first");
  }
  if (bytes.length === 0) throw new ToolError("it is empty");
  if (as === "rc") return resourceBlock(asBuffer(bytes), name);

  const items = Array.from(bytes, (byte) => hex(byte, 2));
  const list = indentedList(items, { perLine: BYTES_PER_LINE, separator: ", " });
  if (as === "c") return `const unsigned char ${name}[${bytes.length}] = {\n${list}\n};\n`;
  return `export const ${name} = new Uint8Array([\n${list}\n]);\n`;
}
