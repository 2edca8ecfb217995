// What "toolshed" exports from this topic.
export { encodeMask, type EncodeOptions, type MaskFormat } from "./codec.ts";
export type { Color } from "./colors.ts";
export type { RunBits } from "./formats/classic-header.ts";
export { decodeMask } from "./formats/decode.ts";
export { maskFromImage, type ImageMask, type MaskFromImageOptions } from "./image.ts";
export type { Mask } from "./mask.ts";
export { renderMask, type RenderOptions } from "./render.ts";
