import { statIfPossible } from "../../../fs/stat.ts";
import type { ToolError } from "../../../text/errors.ts";
import type { BatchOptions } from "../hashing/options.ts";
import { unlistedFiles } from "./unlisted.ts";

export interface SearchedList {
  path: string;
  hasFiles: boolean;
  /** Every file that a line of it means. */
  meantPaths(): Iterable<string>[];
}

interface TreeSearchOptions extends BatchOptions {
  roots?: readonly string[];
  exclude?: readonly string[];
}

/** The files that none of the lists has. The tree is walked once for all of them. */
export class TreeSearch {
  readonly #lists: SearchedList[];
  readonly #options: TreeSearchOptions;
  readonly #moveTargets = new Set<string>();
  #unlisted: Set<string> | undefined;

  constructor(lists: SearchedList[], options: TreeSearchOptions) {
    this.#lists = lists;
    this.#options = options;
  }

  /** Only the first call can have errors. */
  async unlisted(onError: (error: ToolError) => void): Promise<ReadonlySet<string>> {
    const listFiles = this.#lists.map(({ path }) => statIfPossible(path === "-" ? "/dev/stdin" : path));
    this.#unlisted ??= await unlistedFiles(this.#options.roots ?? [], {
      ...this.#options,
      listedPaths: this.#lists.flatMap((list) => list.meantPaths()),
      skip: [this.#options.skip, ...listFiles],
      onError,
    });
    return this.#unlisted;
  }

  addMoveTarget(path: string): void {
    this.#moveTargets.add(path);
  }

  /** What is new is known only when every list has found its moved files, so it falls to the last. */
  newFilesFor(list: SearchedList): string[] {
    if (list !== this.#lists.findLast(({ hasFiles }) => hasFiles)) return [];
    return [...(this.#unlisted ?? [])].filter((path) => !this.#moveTargets.has(path));
  }
}
