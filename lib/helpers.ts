// What "toolshed" exports from the shared library. A script that needs no more is spared loading the tools.
export type { FileFilters } from "./fs/filters.ts";
export { findFiles, type FindOptions } from "./fs/find-files.ts";
export { fileLines, type FileLinesOptions } from "./fs/input.ts";
export { tryLock, type Lock, type LockOptions } from "./fs/lock.ts";
export { osPath } from "./fs/names.ts";
export { replaceFile, type ReplaceFileOptions } from "./fs/replace-file.ts";
export { walk, type WalkEntry, type WalkOptions } from "./fs/walk.ts";
export { TransientError, withRetries, type RetryOptions } from "./net/retry.ts";
export { inBatches } from "./process/batches.ts";
export { textToBytes } from "./text/bytes.ts";
export { ToolError, UsageError, type FailureOptions, type ToolErrorOptions } from "./text/errors.ts";
export { listPattern, type ListPatternOptions } from "./text/list-pattern.ts";
export { parseDuration } from "./text/time.ts";
export { formatBytes, formatDuration, parseBytes } from "./text/units.ts";
