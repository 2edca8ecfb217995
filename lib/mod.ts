// The reference is kept in the built types, so that users need not list Node's in their own tsconfig.
/// <reference types="node" preserve="true" />
// The public API. Importing it starts nothing and prints nothing.

// Each tool's core
export * from "./tools/checksum/mod.ts";
export * from "./tools/count/mod.ts";
export * from "./tools/edit/mod.ts";
export * from "./tools/fiction/mod.ts";
export * from "./tools/mailchimp/mod.ts";
export * from "./tools/mask/mod.ts";
export * from "./tools/mtimes/mod.ts";
export * from "./tools/mysql/mod.ts";
export * from "./tools/ping/mod.ts";
export * from "./tools/processes/mod.ts";
export * from "./tools/purge/mod.ts";
export * from "./tools/search/mod.ts";

export * from "./helpers.ts";
