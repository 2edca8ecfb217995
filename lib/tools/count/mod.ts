// What "toolshed" exports from this topic.
export { countFiles, type CountOptions } from "./count-files.ts";
export type { CountRow, FileCounts } from "./rows.ts";
