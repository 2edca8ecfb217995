// Writes the compact format: see docs/formats.md.
import { crc32 } from "node:zlib";
import { histogram } from "../histogram.ts";
import type { Mask } from "../mask.ts";
import { codePixels } from "./compact-pixels.ts";
import {
  COMPACT_CHECKSUM_BYTES,
  COMPACT_HEADER_BYTES,
  COMPACT_OFFSET,
  COMPACT_SIGNATURE,
  COMPACT_VERSION,
  VERSION_FLAG,
} from "./compact.ts";
import { RangeCoder } from "./range-coder.ts";

export function encodeCompact(mask: Mask): Uint8Array {
  const header = Buffer.alloc(COMPACT_HEADER_BYTES);
  header.write(COMPACT_SIGNATURE);
  header.writeUInt8(VERSION_FLAG + COMPACT_VERSION, COMPACT_OFFSET.version);
  header.writeUInt16LE(mask.width, COMPACT_OFFSET.width);
  header.writeUInt16LE(mask.height, COMPACT_OFFSET.height);

  const coder = new RangeCoder();
  codePixels(coder, mask, { levelCounts: histogram(mask) });
  const payload = coder.finishEncoding();

  const checksum = Buffer.alloc(COMPACT_CHECKSUM_BYTES);
  checksum.writeUInt32LE(crc32(payload, crc32(header)));
  return Buffer.concat([header, payload, checksum]);
}
