import { afterAll, vi } from "vitest";
import { MARIADB_PROGRAMS, startMariadb } from "./mariadb.ts";
import { needs } from "./needs.ts";

/** Returns a function that gives a test this file's one server, or skips it. */
export function sharedMariadb(setUp, extraFlags = []) {
  let started;

  async function start() {
    const server = await startMariadb(extraFlags);
    server.sql(setUp);
    return server;
  }

  afterAll(async () => {
    const server = await started;
    if (!server) return;
    await server.stop();
    // Files share their modules, and the library's default connection may still lead to this server.
    vi.resetModules();
  });
  return (context) => {
    needs(context, ...MARIADB_PROGRAMS);
    started ??= start();
    return started;
  };
}
