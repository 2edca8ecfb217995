import {
  command,
  flag,
  leaveSignalsAlone,
  quote,
  saveOutput,
  script,
  stdoutIsTerminal,
  terminalColumns,
  terminalRows,
  toJson,
  usageError,
} from "../lib/script/mod.ts";
import { encodeMask, MASK_FORMATS } from "../lib/tools/mask/codec.ts";
import { describeMask } from "../lib/tools/mask/describe.ts";
import { EMBED_FORMS, embedBytes, identifierFor, isIdentifier } from "../lib/tools/mask/embed.ts";
import { findMask } from "../lib/tools/mask/find-mask.ts";
import { C_DECODERS } from "../lib/tools/mask/formats/c-decoders.ts";
import { parseRunBits } from "../lib/tools/mask/formats/classic-encoder.ts";
import { MASK_SOURCES, maskFromImage } from "../lib/tools/mask/image.ts";
import { withInputFile } from "../lib/tools/mask/input-file.ts";
import { reduceLevels } from "../lib/tools/mask/levels.ts";
import { checkMaskOutput, checkPictureOutput } from "../lib/tools/mask/own-output.ts";
import { parseColor, pictureTypeOf, renderMask } from "../lib/tools/mask/render.ts";
import { isReservedWord } from "../lib/tools/mask/reserved-words.ts";
import { tsDecoder } from "../lib/tools/mask/ts-decoder.ts";
import { maskDrawing } from "../lib/tools/mask/views/drawing.ts";
import { encodedLine, infoLines } from "../lib/tools/mask/views/info.ts";
import {
  colorNote,
  compactNote,
  isSlab,
  paperNote,
  slabWarning,
  sourceWarning,
} from "../lib/tools/mask/views/notes.ts";

const RUN_BITS = { expected: "two numbers from 0 to 8, such as 6,3", placeholder: "T,L", parse: parseRunBits };
const COLOR = { expected: "a colour such as '#067906'", placeholder: "COLOR", parse: parseColor };
const IDENTIFIER = {
  expected: "letters, digits and _, with no digit first",
  placeholder: "NAME",
  parse: (text: string) => (isIdentifier(text) ? text : undefined),
};

const outFlag = flag.text("The file to write", { short: "o", placeholder: "PATH", required: true });
const resourceFlag = flag.input("Which resource, if an .rc file has several", { placeholder: "NAME" });

const encode = command({
  summary: "Make a mask from a BMP, PNG, GIF or JPEG.",
  usage: ["mask encode IMAGE -o OUT"],
  operands: ["path"],
  operandError: "name one IMAGE to encode",
  flags: {
    format: flag.choice("classic (default, where it fits) or compact", MASK_FORMATS, { placeholder: "FORMAT" }),
    bits: flag.custom("Classic run-length bits (default: the smallest file)", RUN_BITS),
    levels: flag.number("Reduce the greys to N, besides transparent", { integer: true, min: 1, max: 256 }),
    from: flag.choice("alpha (default, if it holds the picture) or brightness", MASK_SOURCES, {
      placeholder: "SOURCE",
    }),
    white: flag.number("Make this grey and all lighter ones transparent", {
      integer: true,
      min: 1,
      max: 255,
      placeholder: "LEVEL",
    }),
    invert: flag.toggle("Swap transparent and foreground"),
    out: outFlag,
    force: flag.force,
  },
  examples: [
    ["mask encode logo.png -o logo.msk --format compact --levels 16", "Make it as small as can be"],
    ["mask encode scan.jpg -o signature.msk --white 215", "Drop the grey paper of a scan"],
  ],
  async run({ path, format, bits, levels, from, white, invert, out, force, quiet }, { print, info, warn }) {
    if (bits && format === "compact") throw usageError("--bits is for the classic format");
    if (white !== undefined && from === "alpha") throw usageError("--white is for the brightness, not --from alpha");
    if (out !== "-") checkMaskOutput(out, { force });

    const { bytes, summary } = await withInputFile({ path, action: "encode" }, async (image) => {
      const original = await maskFromImage(image, { from, white, invert });
      const mayBePaper = from === undefined && original.from === "alpha" && isSlab(original);
      const drawing = mayBePaper ? await maskFromImage(image, { from: "brightness" }) : undefined;
      const warning = (drawing && slabWarning(original, drawing)) ?? sourceWarning(original);
      if (warning) warn(warning);
      const color = colorNote(original);
      if (color) info(color);
      const paper = original.from === "brightness" && white === undefined ? paperNote(original) : undefined;
      if (paper) info(paper);

      const mask = levels === undefined ? original : reduceLevels(original, levels);
      const onFallback = (reason: string): void => info(`Using the compact format, since ${reason}`);
      const bytes = encodeMask(mask, { format, bits, onFallback });
      const facts = describeMask(bytes, mask);
      const isClassicByDefault = facts.format === "classic" && !format && !bits;
      const saving = isClassicByDefault ? compactNote(mask, bytes.length) : undefined;
      if (saving) info(saving);
      return { bytes, summary: encodedLine(facts, image.length) };
    });
    await saveOutput(out, bytes);

    if (out === "-") info(summary);
    else if (!quiet) await print(summary);
  },
});

const decode = command({
  summary: "Turn a mask, or an .rc file with one in it, into a PNG or BMP.",
  usage: ["mask decode IN -o OUT.png|OUT.bmp"],
  operands: ["path"],
  operandError: "name one mask to decode",
  flags: {
    color: flag.custom("Draw in this colour, over transparency", COLOR),
    background: flag.custom("Blend into this colour instead", COLOR),
    name: resourceFlag,
    out: outFlag,
    force: flag.force,
  },
  examples: [["mask decode logo.msk -o out.png --color '#067906' --background white", "Green on white"]],
  async run({ path, color, background, name, out, force }) {
    const type = out === "-" ? "png" : pictureTypeOf(out);
    if (!type) throw usageError("name a .png or .bmp file to write, with -o");
    if (out !== "-") checkPictureOutput(out, { force });

    const { mask } = await withInputFile({ path, action: "decode" }, (file) => findMask(file, name));
    const picture = await renderMask(mask, { type, color, background });
    await saveOutput(out, picture);
  },
});

const info = command({
  summary: "Check a mask, and show where its bytes go. On a terminal, draw it too.",
  usage: ["mask info IN"],
  operands: ["path"],
  operandError: "name one mask",
  flags: { name: resourceFlag, json: flag.json },
  examples: [["mask info logo.msk", "See what is in it"]],
  async run({ path, name, json }, { print, writeStyled }) {
    const { bytes, mask } = await withInputFile({ path, action: "read" }, (file) => findMask(file, name));
    const facts = describeMask(bytes, mask);
    if (json) return print(toJson(facts));

    await print(infoLines(facts).join("\n"));
    if (stdoutIsTerminal) {
      await writeStyled(maskDrawing(mask, { columns: terminalColumns(process.stdout), rows: terminalRows() }));
    }
  },
});

const embed = command({
  summary: "Print any file as source code.",
  usage: ["mask embed FILE --as rc|c|ts"],
  operands: ["path"],
  operandError: "name one FILE to embed",
  flags: {
    as: flag.choice("rc (a Windows resource), c or ts", EMBED_FORMS, { placeholder: "FORM", required: true }),
    name: flag.custom("The name in the source code (default: from the file name)", IDENTIFIER),
  },
  examples: [["mask embed logo.msk --as c --name logo > logo.c", "An array to compile in"]],
  async run({ path, as, name = identifierFor(path) }, { write }) {
    if (as !== "rc" && isReservedWord(name, as)) {
      throw usageError(`${quote(name)} is a reserved word with --as ${as}`, "Choose another name with --name");
    }
    const source = await withInputFile({ path, action: "embed" }, (bytes) => embedBytes(bytes, { as, name }));
    await write(source);
  },
});

const decoder = command({
  summary: "Print a decoder with no dependencies, in C99 or TypeScript.",
  operandError: "decoder takes only --as and --format",
  flags: {
    as: flag.choice("c, or ts, which also paints on a canvas", ["c", "ts"], {
      placeholder: "FORM",
      default: "c",
    }),
    format: flag.choice("What the C reads: classic or compact", MASK_FORMATS, {
      placeholder: "FORMAT",
      default: "classic",
    }),
  },
  examples: [
    ["mask decoder --format compact > mask_decode.c", "Add it to a program whose masks are compact"],
    ["mask decoder --as ts > mask-decoder.ts", "Add it to a web page"],
  ],
  async run({ as, format }, { write }) {
    await write(as === "ts" ? tsDecoder() : C_DECODERS[format]);
  },
});

script({
  summary: "Pack a small grey picture, such as a logo, to embed and blend in a program.",
  commands: { encode, decode, info, embed, decoder },
  page: "docs/mask.md",
  examples: [
    ["mask encode logo.png -o logo.msk && mask info logo.msk", "Make one, and look at it"],
    ["mask encode --help", "Each command has its own help"],
  ],
});

// The codecs do not pause to look for a signal, and a file is only ever swapped in whole.
leaveSignalsAlone();
