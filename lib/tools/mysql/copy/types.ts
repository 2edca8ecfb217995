// What copyDatabase takes and gives.
import type { FailureOptions, ToolError } from "../../../text/errors.ts";

/** The options of `copyDatabase`. */
export interface CopyOptions extends FailureOptions {
  /** Only these tables and views, by name or glob, with their triggers. */
  tables?: readonly string[];
  /** Leave out these tables and views, by name or glob. */
  exclude?: readonly string[];
  /** Allow a target that is not empty, and drop all that it has. With `tables` or `exclude`, only what is copied. */
  replace?: boolean;
  /** What to compare afterwards. Default `counts`. */
  verify?: "nothing" | "counts" | "content";
  /** Fail the copy if the source's user may not see all that there is to copy. */
  strict?: boolean;
  /** Accept that a dump keeps only six digits of a FLOAT. The rows are still counted. */
  allowRounding?: boolean;
  /** Report what would be copied and dropped, and change nothing. */
  dryRun?: boolean;
  /** The option file whose `[client]` group is read, for both sides. Default `~/.my.cnf`. */
  optionFile?: string;
  /** Called if a server wants a password and there is none. `who` is `user@host:port`. */
  askPassword?: (who: string) => Promise<string>;
  /** Called often while the copy runs. */
  onProgress?: (progress: CopyProgress) => void;
  /** Called once for each object that is missing from the copy, or differs. With `strict`, also for each of `hidden`. */
  onError?: (error: ToolError) => void;
  /** Called with each way in which the copy may not be faithful, such as a table that no snapshot covers. */
  warn?: (message: string) => void;
  /** Stops the copy. */
  signal?: AbortSignal;
}

/** How far a copy has come. */
export interface CopyProgress {
  /** `Dumping` and then `Loading` take the place of `Copying` when the target has something to drop. */
  step: "Copying" | "Dumping" | "Loading" | "Verifying";
  /** The table being worked on. Empty if that is not known. */
  table: string;
  /** Objects while verifying, and otherwise bytes. */
  done: number;
  /** In the unit of `done`. Only an estimate while the dump is running. */
  total: number;
}

/** The kinds of thing that a database holds. */
export type DbObjectKind =
  "table" | "view" | "sequence" | "trigger" | "procedure" | "function" | "event" | "package" | "package body";

/** One thing in a database. */
export interface DbObjectName {
  /** What it is. Two kinds may share a name. */
  kind: DbObjectKind;
  /** Its name, without the database's. */
  name: string;
}

/** What became of one thing in the source. */
export interface CopiedObject extends DbObjectName {
  /**
   * `planned` on a dry run, and `unchecked` with no verification or for a table whose rows are stored elsewhere.
   * `rounded` only with `allowRounding`.
   */
  status: "ok" | "rounded" | "missing" | "rows differ" | "content differs" | "planned" | "unchecked";
  /** For a table that was compared, its rows in the source, as the dump held them. */
  sourceRows?: number;
  /** For a table that was compared, its rows in the target. */
  targetRows?: number;
}

/** What `copyDatabase` resolves to. */
export interface CopyReport {
  /** False if verification found that an object is missing or differs. With `strict`, also if one may be hidden. */
  ok: boolean;
  /** Whether the copy was compared, nothing differs or was rounded, and nothing may be hidden. */
  verified: boolean;
  /** Everything that was copied, or would be. */
  objects: CopiedObject[];
  /** What the target had that was dropped, or would be. */
  dropped: DbObjectName[];
  /** What the source may have that its user cannot see, such as `routines`. */
  hidden: string[];
}
