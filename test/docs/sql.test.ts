/** @module-tag system */
import { test } from "vitest";
import { holdTranscripts } from "../helpers/docs.ts";
import { sandbox } from "../helpers/sandbox.ts";
import { sharedMariadb } from "../helpers/shared-mariadb.ts";

const mariadb = sharedMariadb(`CREATE DATABASE shop; USE shop;
  CREATE TABLE users (id INT PRIMARY KEY AUTO_INCREMENT, name TEXT, age TINYINT UNSIGNED);
  INSERT INTO users VALUES (1, 'Ada', 36), (2, 'Linus', 21), (3, 'Grace', 85)`);

test("the page shows what sql prints", async (context) => {
  const server = await mariadb(context);
  const setUp = `export DATABASE_URL=${server.url("shop")}`;
  await holdTranscripts("docs/sql.md", sandbox(), { setUp });
});
