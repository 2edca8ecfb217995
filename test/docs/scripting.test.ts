import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:tls";
import { gunzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { holdTranscripts, withSamples } from "../helpers/docs.ts";
import { withSshd } from "../helpers/kit.ts";
import { needs, needsNamespaces, SYSTEM } from "../helpers/needs.ts";
import { ROOT, sandbox } from "../helpers/sandbox.ts";
import { sharedMariadb } from "../helpers/shared-mariadb.ts";

const EXAMPLES = `${ROOT}/docs/examples`;

function withExamples(files) {
  const box = sandbox(files);
  cpSync(EXAMPLES, box.dir, { recursive: true });
  return box;
}

test.for(readdirSync(EXAMPLES))("%s is under 30 lines, and on the page as it stands or as a link", (name) => {
  const source = readFileSync(`${EXAMPLES}/${name}`, "utf8");
  expect(source.split("\n").length - 1).toBeLessThan(30);
  const page = readFileSync(`${ROOT}/docs/scripting.md`, "utf8");
  if (!page.includes(`(examples/${name})`)) expect(page).toContain(`\`\`\`ts\n${source}\`\`\``);
});

const database = sharedMariadb("CREATE DATABASE shop; CREATE TABLE shop.orders AS SELECT 'first order' AS item");

test("backup-database keeps the newest dumps, and one that fails costs none", SYSTEM, async (context) => {
  const { socket } = await database(context);
  const earlier = ["shop.2020-01-01T000000Z.sql.gz", "shop.2020-01-02T000000Z.sql.gz"];
  const others = ["shop.old.2020-01-01T000000Z.sql.gz", "shop.txt"];
  const box = withExamples(Object.fromEntries([...earlier, ...others].map((name) => [`dumps/${name}`, ""])));
  const backUp = (words) => box.shell(`BACKUP_DIR=dumps ./backup-database.ts shop --keep 2 ${words}`);
  const dumps = () => readdirSync(box.path("dumps")).sort();

  box.write("../.my.cnf", "[client]\nsocket=/gone\n");
  expect((await backUp("")).code).toBe(1);
  expect((await backUp("--dry-run")).stderr).toMatch(/^\$ rm -- dumps\/shop.2020-01-01T000000Z.sql.gz\n$/m);
  expect(dumps()).toEqual([...earlier, ...others]);

  box.write("../.my.cnf", `[client]\nsocket=${socket}\nuser=root\n`);
  expect(await backUp("")).toEqual({ code: 0, stdout: "", stderr: "" });
  expect(dumps()).toEqual([earlier[1], expect.stringMatching(/^shop\.\d{4}-.*Z\.sql\.gz$/), ...others]);
  expect(String(gunzipSync(box.bytes(`dumps/${dumps()[1]}`)))).toContain("first order");
});

test("health-check reports the hosts that answer, and names one that is down", SYSTEM, async (context) => {
  const box = withExamples();
  await withSshd(context, box);
  const { code, stdout, stderr } = await box.shell("./health-check.ts web1 down web2 --limit 100 --json");
  expect(code).toBe(1);
  const figures = { load: expect.any(Number), percent: expect.any(Number) };
  expect(JSON.parse(stdout)).toEqual([
    { host: "web1", ...figures },
    { host: "web2", ...figures },
  ]);
  expect(stderr).toMatch(/^health-check: down: cannot run .*Connection refused\n/m);
});

test("fetch-archives leaves whole archives, and nothing for a host that is down", SYSTEM, async (context) => {
  const box = withExamples({ "my app/file": "content", "into/": "" });
  await withSshd(context, box);
  const { code, stdout } = await box.shell('./fetch-archives.ts web1 down --dir "$PWD/my app" --into into');
  expect(code).toBe(1);
  expect(stdout).toBe(`host\tarchive\nweb1\t${readdirSync(box.path("into")).join()}\n`);
  expect((await box.shell("tar xzOf into/web1-*.tgz ./file")).stdout).toBe("content");
});

test("compress-logs prints what the page shows, and compresses only the old logs", async (context) => {
  needs(context, "gzip");
  const box = await withSamples();
  await holdTranscripts("docs/scripting.md", box);
  await box.shell("./compress-logs.ts logs");
  expect(readdirSync(box.path("logs"))).toEqual(["access.log.gz", "error.log", "today.log"]);
});

test("disk-alert names a full file system, and is silent about a roomy one", SYSTEM, async (context) => {
  needsNamespaces(context);
  const box = withExamples({ "full disk/": "", "roomy/": "" });
  const mount = 'for d in full* roomy; do mount -t tmpfs -o size=1m x "$d"; done; fallocate -l 960K "full disk/f"';
  const run = (words) => box.shell(`unshare --mount sh -c '${mount}; ./disk-alert.ts ${words}'`);
  expect(await run("full* roomy")).toEqual({
    code: 1,
    stdout: `mount\tpercent\tfree\n${box.path("full disk")}\t94\t64.0 KiB\n`,
    stderr: "disk-alert: 1 of 2 file systems are at least 90% full\n",
  });
  expect(await run("roomy")).toEqual({ code: 0, stdout: "", stderr: "" });
});

async function tlsServer(days) {
  const request = `req -x509 -newkey ed25519 -nodes -subj /CN=test -days ${days} -keyout - -out -`;
  const pem = execFileSync("openssl", request.split(" "), { stdio: ["ignore", "pipe", "ignore"] });
  const server = createServer({ key: pem, cert: pem }, (socket) => socket.on("error", () => {}).resume());
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return `127.0.0.1:${server.address().port}`;
}

test("cert-expiry names a certificate that is due, and goes on past a server that is down", SYSTEM, async (context) => {
  needs(context, "openssl");
  const due = await tlsServer(10);
  const fine = await tlsServer(90);
  const { code, stdout, stderr } = await withExamples().shell(`./cert-expiry.ts 127.0.0.1:1 ${due} ${fine} --json`);
  expect(code).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject([
    { server: due, days: 9 },
    { server: fine, days: 89 },
  ]);
  expect(stderr.split("\n")).toEqual([
    expect.stringContaining("127.0.0.1:1 < /dev/null` exited with 1"),
    `cert-expiry: renew the certificate of ${due}`,
    "",
  ]);
});
