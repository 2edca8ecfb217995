import { quote, usageError, type Context } from "../../lib/script/mod.ts";
import type { NamePart } from "../../lib/tools/checksum/hashing/hash-batches.ts";
import { findFileParts, readFileNames } from "../../lib/tools/checksum/lists/file-names.ts";
import { listBatches } from "../../lib/tools/checksum/lists/make-list.ts";
import { MakeSummary } from "../../lib/tools/checksum/views/make-summary.ts";
import { HashingView } from "../../lib/tools/checksum/views/progress.ts";
import { hashOptions, type Md5listArgs } from "./flags.ts";
import { readOperands } from "./operands.ts";

export async function makeList(args: Md5listArgs, context: Context): Promise<void> {
  const { directory: cwd, exclude } = args;
  const { stdin, write, fail, signal } = context;
  const { roots, outfile } = await readOperands(args);
  const view = new HashingView(context, args);
  const summary = new MakeSummary(context, { ...args, recursive: roots }, outfile);
  let isHashing = false;

  function onCount(count: number): void {
    summary.foundCount = count;
    if (!isHashing) view.showFound(count);
  }

  async function* findNames(): AsyncGenerator<NamePart> {
    if (roots.length > 0) {
      const onPassedOver = summary.addPassedOver.bind(summary);
      for await (const part of findFileParts(roots, { cwd, exclude, onCount, onPassedOver, onError: fail, signal })) {
        summary.hasFoundAll = part.isLast;
        yield part;
      }
    } else if (stdin.isTerminal) {
      const asList = outfile === undefined ? "" : `${quote(outfile)} is taken for the list to write, so there are `;
      throw usageError(
        `${asList}no files to hash: name them, or pipe their names in`,
        "Try: toolshed md5list -r .   or   find . -type f | toolshed md5list sums.tsv",
      );
    } else {
      const names = await readFileNames(stdin.bytes(), { cwd, exclude, onCount, nul: args.null });
      summary.hasFoundAll = true;
      yield { names, isLast: true };
    }
  }

  const batches = listBatches(findNames(), {
    ...hashOptions(args, context),
    outfile,
    format: args.json ? "json" : args.format,
    algorithm: args.algorithm,
    resume: args.resume,
    knownRegular: roots.length > 0,
    measure: view.needsSizes,
    onError: fail,
    onStart: (start) => summary.showStart(start),
  });
  try {
    for await (const batch of batches) {
      isHashing = true;
      if (outfile === undefined) await write(batch.text);
      summary.addBatch(batch);
      view.showBatch(batch);
    }
  } catch (error) {
    if (signal.aborted) summary.showStopped();
    throw error;
  }
  summary.showFinished();
}
