import { loadError } from "../lib/script/loader/load-failure.ts";
import { allowTimeToStop, flag, isWebUrl, quote, script, usageError } from "../lib/script/mod.ts";
import { Job } from "../lib/script/shell/job.ts";
import { reasonFor } from "../lib/text/errors.ts";
import { actionsIn } from "../lib/tools/serve/action.ts";
import { readToken } from "../lib/tools/serve/auth.ts";
import type { Call } from "../lib/tools/serve/runner.ts";
import { emptySecretWarnings, LISTEN_ADDRESS, listeningLines, logLine, strayFailure } from "../lib/tools/serve/view.ts";

/** One write for many requests costs far less than one for each. */
const LOG_DELAY_MS = 20;

function originOf(text: string): string {
  if (!isWebUrl(text)) throw usageError(`--cors takes an origin such as https://admin.example.org, not ${quote(text)}`);
  return new URL(text).origin;
}

async function load(file: string): Promise<Record<string, unknown>> {
  const { importScript } = await import("../lib/script/loader/run-file.ts");
  try {
    return await importScript(file);
  } catch (error) {
    throw loadError(error, file);
  }
}

function newCall(): Call {
  const job = new Job();
  return { context: job, stop: () => job.stop(), idle: () => job.idle() };
}

script({
  summary: "Serve the actions that FILE exports over HTTP. They see only checked values.",
  operands: ["file"],
  flags: {
    listen: flag.custom("Where to listen", LISTEN_ADDRESS, { default: "127.0.0.1:8080" }),
    tokenFile: flag.input("Read the token from FILE (or set TOOLSHED_TOKEN)", { placeholder: "FILE" }),
    cors: flag.list("Allow browser requests from ORIGIN", { placeholder: "ORIGIN" }),
    cookies: flag.toggle("Take variables from cookies too"),
    behindProxy: flag.toggle("Take each caller's address from X-Forwarded-For"),
  },
  page: "docs/serve.md",
  examples: [
    ["serve actions.ts --token-file token", "Then open http://127.0.0.1:8080/ in a browser"],
    [
      'curl -H "Authorization: Bearer $(cat token)" \\\n  -d Action=Restart -d unit=nginx 127.0.0.1:8080',
      "Call an action",
    ],
  ],
  async run({ file, listen, tokenFile, cors, cookies, behindProxy }, { write, note, warn, signal }) {
    const token = await readToken(tokenFile, process.env.TOOLSHED_TOKEN);
    // The actions' commands would inherit it.
    delete process.env.TOOLSHED_TOKEN;
    const origins = cors.map(originOf);
    const actions = actionsIn(await load(file), file);
    allowTimeToStop(Math.max(...[...actions.values()].map(({ timeout }) => timeout)));
    // One action's stray failure must not end the others.
    process.removeAllListeners("uncaughtException");
    process.removeAllListeners("unhandledRejection");
    process.on("uncaughtException", (error) => warn(strayFailure(error, actions)));

    const ownSecrets = [...actions.values()].flatMap((action) => [action.hmacSecret, action.token]);
    const secrets = [token, ...ownSecrets].filter((secret) => secret !== undefined);
    let unwritten = "";
    let isLogBroken = false;
    function onLogError(error: unknown): void {
      if (!isLogBroken) warn(`the log is being lost: ${reasonFor(error)}`);
      isLogBroken = true;
    }
    function flushLog(): void {
      if (unwritten !== "") write(unwritten).catch(onLogError);
      unwritten = "";
    }

    const { serve } = await import("../lib/tools/serve/server.ts");
    await serve(actions, {
      ...listen,
      token,
      cors: origins,
      cookies,
      behindProxy,
      newCall,
      signal,
      onListening(address) {
        note(...listeningLines(address));
        for (const warning of emptySecretWarnings(actions)) warn(warning);
      },
      onEvent(event) {
        if (unwritten === "") setTimeout(flushLog, LOG_DELAY_MS);
        unwritten += logLine(event, secrets);
      },
    });
    flushLog();
  },
});
