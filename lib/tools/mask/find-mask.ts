import { decodeDocument } from "../../text/decode.ts";
import { ToolError } from "../../text/errors.ts";
import { MIB } from "../../text/units.ts";
import { classicLength, looksClassic } from "./formats/classic-header.ts";
import { looksCompact } from "./formats/compact.ts";
import { decodeMask } from "./formats/decode.ts";
import type { Mask } from "./mask.ts";
import { readResources, type Resource } from "./resource-script.ts";

interface FoundMask {
  /** The mask as it is encoded. */
  bytes: Uint8Array;
  mask: Mask;
}

const MAX_SCRIPT_BYTES = 64 * MIB;
const MAX_NAMES_IN_HINT = 20;

/** A script may well start with "BM", so a BMP is told by the zeros after its length too. */
const PICTURE_START = /^(\x89PNG|GIF8|\xff\xd8\xff|BM....\0\0\0\0)/s;
const PICTURE_START_BYTES = 10;

function looksLikeMask(bytes: Uint8Array): boolean {
  return looksCompact(bytes) || looksClassic(bytes);
}

/** A classic mask has no signature, so only its length tells it from a BMP. */
function isPicture(file: Buffer): boolean {
  if (looksClassic(file) && file.length === classicLength(file)) return false;
  return PICTURE_START.test(file.toString("latin1", 0, PICTURE_START_BYTES));
}

function couldBeScript(file: Buffer): boolean {
  return !looksLikeMask(file) && file.length <= MAX_SCRIPT_BYTES;
}

/** Other tools pad a resource to whole words. */
function withoutPadding(bytes: Uint8Array): Uint8Array {
  const isPadded = looksClassic(bytes) && bytes.length === classicLength(bytes) + 1 && bytes.at(-1) === 0;
  return isPadded ? bytes.subarray(0, -1) : bytes;
}

function chooseResource(resources: Resource[], name: string | undefined): Resource {
  function isWanted(resource: Resource): boolean {
    if (name === undefined) return looksLikeMask(resource.bytes);
    return resource.name.toUpperCase() === name.toUpperCase();
  }

  const [chosen, another] = resources.filter(isWanted);
  if (chosen && !another) return chosen;

  const names = resources.slice(0, MAX_NAMES_IN_HINT).map((resource) => resource.name);
  const hint = `Pick one with --name: ${names.join(", ")}`;
  if (another) throw new ToolError("it has several masks", { hint });
  if (name === undefined) throw new ToolError("none of its resources is a mask", { hint });
  throw new ToolError(`it has no resource ${name}`, { hint });
}

/** The mask in a mask file, or in a resource script. `name` picks one of several resources. */
export function findMask(file: Buffer, name?: string): FoundMask {
  if (isPicture(file)) {
    throw new ToolError("it is a picture, not a mask", {
      hint: "Make a mask of it with: toolshed mask encode IMAGE -o OUT",
    });
  }
  const resources = couldBeScript(file) ? readResources(decodeDocument(file, [])) : [];
  if (resources.length === 0) return { bytes: file, mask: decodeMask(file) };

  const bytes = withoutPadding(chooseResource(resources, name).bytes);
  return { bytes, mask: decodeMask(bytes) };
}
