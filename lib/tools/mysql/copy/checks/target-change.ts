import type { Definition } from "../definitions.ts";
import type { DbColumn, DbObject } from "../inventory.ts";

/** What a copy would do to its target. */
export interface TargetChange {
  objects: Definition[];
  columns: DbColumn[];
  /** What the target has now that will go. */
  dropped: DbObject[];
  /** What the target has now that will stay. */
  kept: DbObject[];
  targetExists: boolean;
  /** Whether the target exists, and is to get the source's default collation in place of its own. */
  changesCollation: boolean;
  /** The source's default collation. */
  collation: string;
}
