// Works out what a user may do in one database, from what SHOW GRANTS says.
import { escapeRegExp } from "../../../text/quote.ts";
import { standsAt, tokenize, type Token } from "../lexer.ts";

interface Grant {
  privileges: string[];
  /** Undefined for every database. It is a pattern unless there is a table. */
  database: string | undefined;
  table: string | undefined;
  holder: "user" | "role" | "public";
  /** MySQL can take back, for one database, what was granted on all. */
  isRevoked: boolean;
}

function holderAt(tokens: Token[], index: number): Grant["holder"] {
  if (standsAt(tokens, index + 1, "@")) return "user";
  return standsAt(tokens, index, "PUBLIC") ? "public" : "role";
}

/** Undefined for the grant of a role, of a proxy, or on one routine. */
function parseGrant(line: string): Grant | undefined {
  const tokens = tokenize(line, "ANSI_QUOTES");
  const onAt = tokens.findIndex((_, index) => standsAt(tokens, index, "ON"));
  if (onAt === -1 || !standsAt(tokens, onAt + 2, ".")) return undefined;
  const nameAt = (index: number): string | undefined =>
    standsAt(tokens, index, "*") ? undefined : tokens[index]?.text;
  // A privilege on some columns keeps its parenthesis, and so is never taken for one on the table.
  const words = tokens.slice(1, onAt).map(({ kind, text }) => (kind === "name" ? "column" : text));
  return {
    privileges: words.join(" ").split(" , "),
    database: nameAt(onAt + 1),
    table: nameAt(onAt + 3),
    holder: holderAt(tokens, onAt + 5),
    isRevoked: standsAt(tokens, 0, "REVOKE"),
  };
}

function patternParts(pattern: string): string[] {
  return pattern.match(/\\?[^]/gu) ?? [];
}

function matchesPattern(pattern: string, name: string): boolean {
  const parts = patternParts(pattern).map((part) => {
    if (part === "%") return ".*";
    if (part === "_") return ".";
    return escapeRegExp(part.replace(/^\\(?=.)/, ""));
  });
  return new RegExp(`^${parts.join("")}$`, "su").test(name);
}

/** A pattern that leaves less open comes first. */
function specificity(pattern: string): number {
  const parts = patternParts(pattern);
  const fixed = parts.filter((part) => part !== "%" && part !== "_");
  return parts.includes("%") ? fixed.length : fixed.length + 1000;
}

/** The server does not add up the patterns that match a database: for each holder it takes the closest. */
function closestGrants(grants: Grant[], database: string): Grant[] {
  const matching = grants.filter((grant) => grant.database !== undefined && matchesPattern(grant.database, database));
  const rank = (grant: Grant): number => specificity(grant.database ?? "");
  return matching.filter(
    (grant) => !matching.some((other) => other.holder === grant.holder && rank(other) > rank(grant)),
  );
}

function gives(grants: Grant[], privilege: string): boolean {
  return grants.some(({ privileges }) => privileges.includes(privilege) || privileges.includes("ALL PRIVILEGES"));
}

export class Grants {
  readonly #global: Grant[];
  readonly #revoked: Grant[];
  readonly #onDatabase: Grant[];
  readonly #onTables: Grant[];

  /** `lines` are those of SHOW GRANTS, which has the active roles' too. */
  constructor(lines: string[], database: string) {
    const all = lines.flatMap((line) => parseGrant(line) ?? []);
    const granted = all.filter(({ isRevoked }) => !isRevoked);
    const onDatabases = granted.filter(({ table }) => table === undefined);
    this.#global = granted.filter((grant) => grant.database === undefined);
    this.#revoked = all.filter((grant) => grant.isRevoked && grant.database === database);
    this.#onDatabase = closestGrants(onDatabases, database);
    this.#onTables = granted.filter((grant) => grant.table !== undefined && grant.database === database);
  }

  /** Whether any grant is about this database in particular. */
  get mentionDatabase(): boolean {
    return this.#onDatabase.length + this.#onTables.length > 0;
  }

  /** Whether any of these is held on the whole server. */
  haveGlobal(...privileges: string[]): boolean {
    return privileges.some((privilege) => gives(this.#global, privilege));
  }

  /** Whether it is held on the whole database or, if one is given, on that table. */
  have(privilege: string, table?: string | null): boolean {
    if (gives(this.#global, privilege) && !gives(this.#revoked, privilege)) return true;
    const onTable = this.#onTables.filter((grant) => grant.table === table);
    return gives([...this.#onDatabase, ...onTable], privilege);
  }
}
