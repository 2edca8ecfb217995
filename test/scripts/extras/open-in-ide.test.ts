import { chmodSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { needs, sample, SYSTEM } from "../../helpers/needs.ts";
import { sandbox } from "../../helpers/sandbox.ts";

const MAPS = ["/srv=srv", "C:\\www=www", "Z:/app=srv/app"];

/** Its editors write their arguments to stdout, one on each line. */
function withEditors(files) {
  const box = sandbox(Object.fromEntries(files.map((name) => [name, ""])));
  for (const editor of ["idea", "phpstorm", "code", "subl", "vim"]) {
    box.write(`../bin/${editor}`, `#!/bin/sh\nprintf '%s\\n' ${editor} "$@"\n`);
    chmodSync(box.path(`../bin/${editor}`), 0o755);
  }
  const maps = MAPS.flatMap((map) => ["--map", map.replace("=", `=${box.dir}/`)]);
  async function open(url, ...flags) {
    const result = await box.run(["open-in-ide", ...maps, ...flags, "--", url]);
    return { ...result, words: result.stdout.replaceAll(`${box.dir}/`, "").split("\n").slice(0, -1) };
  }
  return { box, open };
}

test("every link that Symfony, Whoops and Xdebug make opens its file and line", SYSTEM, async (context) => {
  const links = JSON.parse(readFileSync(sample(context, "editor-links/links.json"), "utf8"));
  const local = (file) => file.replace(/^\/|^C:\\/, "").replaceAll("\\", "/");
  const { open } = withEditors(links.map(({ file }) => local(file)));
  for (const { url, file, line } of links) {
    expect((await open(url, "--editor", "subl")).words, url).toEqual(["subl", `${local(file)}:${line}`]);
  }
});

test.for([
  ["idea://C:/www/a.php:12", "www/a.php:12"],
  ["idea://%C:/www/a.php:%2512", "www/a.php:2512"],
  ["idea://%25C:/www/a.php:%2512/", "www/a.php:12"],
  ["idea://c//www/a.php:12", "www/a.php:12"],
  ["vscode://file/srv/50%25.php:3:7", "srv/50%.php:3"],
  ["idea:///srv/a%20b.php", "srv/a%20b.php:1"],
  ["idea://open?file=%2Fsrv%2Fc+d.php&line=2", "srv/c d.php:2"],
  ["idea:///srv/$(touch x);.php:2", "srv/$(touch x);.php:2"],
])("%s opens %s", async ([url, location]) => {
  const { open } = withEditors([location.replace(/:\d+$/, "")]);
  expect((await open(url, "--editor", "subl")).words).toEqual(["subl", location]);
});

test("each editor gets its own flags, and the link chooses one", async () => {
  const { open } = withEditors(["srv/a"]);
  expect((await open("idea:///srv/a:2")).words).toEqual(["idea", "--line", "2", "srv/a"]);
  expect((await open("vscode://file/srv/a:2")).words).toEqual(["code", "--goto", "srv/a:2"]);
  expect((await open("idea:///srv/a:2", "--editor", "vim")).words).toEqual(["vim", "+2", "--", "srv/a"]);
  expect((await open("phpstorm:///srv/a:2", "--print")).words).toEqual(["phpstorm --line 2 srv/a"]);
});

test.for([
  "idea:///srv/gone:1",
  "idea:///srv/app:1",
  "idea://srv/app/a:1",
  "idea://--help",
  "idea:///dev/null",
  "idea:///srvapp/a",
  "a",
])("%s opens nothing", async (url) => {
  const { code, words } = await withEditors(["srv/app/a"]).open(url);
  expect(code).toBeGreaterThan(0);
  expect(words).toEqual([]);
});

test("the desktop's own launcher runs the .desktop file with its flags intact", SYSTEM, async (context) => {
  needs(context, "gio", "desktop-file-validate");
  const directory = '50% "of" $it\\';
  const { box } = withEditors([`${directory}/a`]);
  const { stdout } = await box.run([
    "open-in-ide",
    "--register",
    "--editor",
    "subl",
    "--map",
    `/srv=${box.path(directory)}`,
  ]);
  box.write("open.desktop", stdout);
  const launched = await box.shell(
    "desktop-file-validate open.desktop && gio launch open.desktop idea:///srv/a:4 | cat",
  );
  expect(launched.stdout).toBe(`subl\n${box.path(directory)}/a:4\n`);
});

test("the .reg file takes the scheme, and passes the link after --", async () => {
  const { stdout } = await sandbox().run([
    "open-in-ide",
    "--register",
    "--windows",
    "--scheme",
    "phpstorm",
    "--map",
    "/srv=Z:\\app",
  ]);
  expect(stdout).toContain("[HKEY_CURRENT_USER\\Software\\Classes\\phpstorm\\shell\\open\\command]");
  expect(stdout).toContain(String.raw`\"--map\" \"/srv=Z:\\app\" \"--\" \"%1\""`);
});

test("an unknown scheme goes to idea, even one named like a property of every object", async () => {
  const { open } = withEditors(["srv/a.php"]);
  expect((await open("constructor:///srv/a.php:2")).words).toEqual(["idea", "--line", "2", "srv/a.php"]);
});

test.for([".", "~"])("a --map to %s and an editor's path are made absolute, also to register them", async (to) => {
  const box = sandbox({ "a.php": "" });
  const run = (...words) =>
    box.run(["open-in-ide", "--map", `/srv=${to}`, "--editor", `${to}/bin/phpstorm.sh`, ...words], {
      env: { HOME: box.dir },
    });
  const editor = box.path("bin/phpstorm.sh");
  expect((await run("--print", "idea:///srv/a.php:3")).stdout).toBe(`${editor} --line 3 ${box.path("a.php")}\n`);
  expect((await run("--register")).stdout).toContain(`"/srv=${box.dir}" "--editor" "${editor}"`);
});

test("an editor whose arguments are not known is refused", async () => {
  const result = await sandbox().run(["open-in-ide", "idea:///a:3", "--editor", "/bin/ed"]);
  expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining("--editor takes") });
});
