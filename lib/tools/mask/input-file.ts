import { inputName, openInput, readAll } from "../../fs/input.ts";
import { ToolError } from "../../text/errors.ts";
import { NeedsConversion } from "./pictures/other-formats.ts";

/** Room for the largest picture, uncompressed, at four bytes a pixel. */
const MAX_INPUT_MIB = 1100;

interface InputFile {
  /** `-` is stdin. */
  path: string;
  /** What is being done with it. It completes "cannot ...". */
  action: string;
}

/** Reads a file and calls `use` with its bytes. The codecs' errors speak only of "it", so this adds the file's name. */
export async function withInputFile<T>(
  { path, action }: InputFile,
  use: (bytes: Buffer) => T | Promise<T>,
): Promise<T> {
  const source = await openInput(path);
  try {
    const bytes = await readAll(source, MAX_INPUT_MIB);
    return await use(bytes);
  } catch (cause) {
    if (!(cause instanceof ToolError)) throw cause;
    const hint = cause instanceof NeedsConversion ? cause.hintFor(path === "-" ? "FILE" : path) : cause.hint;
    throw new ToolError(`cannot ${action} ${inputName(path)}: ${cause.message}`, { hint, path, cause });
  }
}
