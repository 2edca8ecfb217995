// The compact format's container: see docs/formats.md.
import { ToolError } from "../../../text/errors.ts";
import { checkSize, type Mask } from "../mask.ts";
import { crc32, viewOf } from "./bytes.ts";
import { codePixels } from "./compact-pixels.ts";
import { CODE_BYTES, RangeCoder } from "./range-coder.ts";

export const COMPACT_VERSION = 1;
export const COMPACT_HEADER_BYTES = 9;
export const COMPACT_CHECKSUM_BYTES = 4;

export const COMPACT_SIGNATURE = "MASK";
/** Where each field after the signature is. */
export const COMPACT_OFFSET = { version: 4, width: 5, height: 7 };
/** With this added, the version's byte is above the 8 that a classic file can have there, and is not text either. */
export const VERSION_FLAG = 0x80;
/** No pixel costs less than 1/32,768 of a bit. */
const MAX_PIXELS_PER_BYTE = 8 * 32_768;

/** True also for the signature alone, so that such a file is reported as cut off. */
export function looksCompact(bytes: Uint8Array): boolean {
  const start = String.fromCharCode(...bytes.subarray(0, COMPACT_SIGNATURE.length));
  if (start !== COMPACT_SIGNATURE) return false;
  const versionByte = bytes[COMPACT_OFFSET.version];
  return versionByte === undefined || versionByte >= VERSION_FLAG;
}

/** Checks a file's length, version and checksum. */
function checkContainer(file: Uint8Array): void {
  if (file.length <= COMPACT_HEADER_BYTES + COMPACT_CHECKSUM_BYTES) throw new ToolError("it is cut off");
  const version = viewOf(file).getUint8(COMPACT_OFFSET.version) - VERSION_FLAG;
  if (version !== COMPACT_VERSION) {
    throw new ToolError(`it is in version ${version} of the compact format`, { hint: "Update Toolshed to read it" });
  }
  const checksumStart = file.length - COMPACT_CHECKSUM_BYTES;
  if (crc32(file.subarray(0, checksumStart)) !== viewOf(file).getUint32(checksumStart, true)) {
    throw new ToolError("its checksum is wrong, so it is cut off, too long or corrupt");
  }
}

export function decodeCompact(file: Uint8Array): Mask {
  checkContainer(file);
  const width = viewOf(file).getUint16(COMPACT_OFFSET.width, true);
  const height = viewOf(file).getUint16(COMPACT_OFFSET.height, true);
  checkSize(width, height);

  // A tiny file that claims a huge picture is refused before any memory or time is spent on it.
  const payload = file.subarray(COMPACT_HEADER_BYTES, -COMPACT_CHECKSUM_BYTES);
  const maxPixels = (payload.length + CODE_BYTES) * MAX_PIXELS_PER_BYTE;
  if (width * height > maxPixels) throw new ToolError("its payload ends before its pixels do");

  const mask = { width, height, pixels: new Uint8Array(width * height) };
  const coder = new RangeCoder(payload);
  codePixels(coder, mask);
  coder.finishDecoding();
  return mask;
}
