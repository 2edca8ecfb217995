// Keeps the saved chapters that a download replaces, since the site may no longer have their text.
import { mkdirSync, renameSync } from "node:fs";
import { joinPath, osPath } from "../../fs/names.ts";
import { fileError } from "../../text/errors.ts";
import { findStoryText, textOf, type PageNode } from "./portable/page.ts";
import { readPageIfPossible } from "./saved-stories.ts";

export class OldChapters {
  readonly #directory: string;
  /** One for each run, so that no old file replaces another. */
  readonly #folder: string;

  constructor(directory: string) {
    this.#directory = directory;
    this.#folder = joinPath(directory, `replaced/${new Date().toISOString().replaceAll(":", "")}`);
  }

  /** Returns the file's new path. */
  setAside(file: string): string {
    const from = joinPath(this.#directory, file);
    const to = joinPath(this.#folder, file);
    try {
      mkdirSync(osPath(this.#folder), { recursive: true });
      renameSync(osPath(from), osPath(to));
    } catch (cause) {
      throw fileError("set aside", from, cause);
    }
    return to;
  }

  async hasSameText(file: string, fresh: PageNode): Promise<boolean> {
    const old = await readPageIfPossible(joinPath(this.#directory, file));
    return old !== undefined && textOf(findStoryText(old)) === textOf(findStoryText(fresh));
  }
}
