/** @module-tag system */
import { test } from "vitest";
import { holdTranscripts } from "../helpers/docs.ts";
import { sandbox } from "../helpers/sandbox.ts";
import { sharedMariadb } from "../helpers/shared-mariadb.ts";

const mariadb = sharedMariadb(`CREATE DATABASE shop; USE shop;
  CREATE TABLE orders AS SELECT seq id, seq % 90 total FROM seq_1_to_12000;
  CREATE TABLE users AS SELECT seq id FROM seq_1_to_340;
  CREATE TABLE log_2024 AS SELECT 'started' line;
  CREATE VIEW big_orders AS SELECT id FROM orders WHERE total > 80;
  CREATE TRIGGER check_total BEFORE INSERT ON orders FOR EACH ROW SET NEW.total = ABS(NEW.total)`);

test("the page shows what mysql-copy prints", async (context) => {
  const { socket } = await mariadb(context);
  await holdTranscripts("docs/mysql-copy.md", sandbox({ "../.my.cnf": `[client]\nuser=root\nsocket=${socket}\n` }));
});
