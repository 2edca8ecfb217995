// Makes one TLS setting out of a URL's parameters and an option file, in either vendor's spelling.
import { UsageError } from "../../text/errors.ts";
import { quote } from "../../text/quote.ts";
import type { OptionFileSettings } from "./option-file.ts";

const TLS_MODES = ["off", "required", "verify-ca", "verify"] as const;
const FILE_SETTINGS = ["ssl-ca", "ssl-capath", "ssl-cert", "ssl-key"];

export type TlsMode = (typeof TLS_MODES)[number];

/** How a connection is encrypted. */
export interface TlsSettings {
  /**
   * `required` checks nothing, `verify-ca` checks who signed the certificate, and `verify` checks its name too.
   * Undefined means TLS, unchecked, if the server offers it.
   */
  ssl: TlsMode | undefined;
  /** The paths of the CA's certificate, and of the client's own certificate and key. */
  tlsFiles: { ca?: string; cert?: string; key?: string };
}

const ORACLE_MODES = new Map<string, TlsMode | undefined>([
  ["DISABLED", "off"],
  ["PREFERRED", undefined],
  ["REQUIRED", "required"],
  ["VERIFY_CA", "verify-ca"],
  ["VERIFY_IDENTITY", "verify"],
]);

export function oracleModeName(mode: TlsMode): string | undefined {
  return [...ORACLE_MODES.keys()].find((name) => ORACLE_MODES.get(name) === mode);
}

function unknownValue(what: string, value: string, known: Iterable<string>): UsageError {
  return new UsageError(`${what} cannot be ${quote(value)}`, { hint: `These are known: ${[...known].join(", ")}` });
}

function readSwitch(file: OptionFileSettings, name: string): boolean | undefined {
  const value = file.get(name);
  if (value === undefined) return undefined;
  if (/^(|1|on|true)$/i.test(value)) return true;
  if (/^(0|off|false)$/i.test(value)) return false;
  throw unknownValue(`in the option file, ${name}`, value, ["on", "off"]);
}

function readOracleMode(file: OptionFileSettings): TlsMode | undefined {
  const value = file.get("ssl-mode") ?? "PREFERRED";
  const name = value.toUpperCase();
  if (!ORACLE_MODES.has(name)) throw unknownValue("in the option file, ssl-mode", value, ORACLE_MODES.keys());
  return ORACLE_MODES.get(name);
}

/** To MariaDB's client, naming a certificate after `ssl=0` turns TLS on again. */
function isSwitchedOff(file: OptionFileSettings): boolean {
  if (readSwitch(file, "ssl") !== false) return false;
  const last = [...file.keys()].findLast((name) => name === "ssl" || FILE_SETTINGS.includes(name));
  return last === "ssl";
}

function modeInFile(file: OptionFileSettings, { ca, cert }: TlsSettings["tlsFiles"]): TlsMode | undefined {
  const oracleMode = readOracleMode(file);
  const checksName = readSwitch(file, "ssl-verify-server-cert");
  const isOff = oracleMode ? oracleMode === "off" : isSwitchedOff(file);
  if (checksName || oracleMode === "verify") return "verify";
  if (isOff) return "off";
  if (ca && (oracleMode === "verify-ca" || checksName === false)) return "verify-ca";
  if (ca || file.get("ssl-capath") || oracleMode === "verify-ca") return "verify";
  if (cert || oracleMode === "required" || readSwitch(file, "ssl")) return "required";
  return undefined;
}

function modeInUrl(parameters: URLSearchParams): TlsMode | undefined {
  const value = parameters.get("ssl");
  if (value === null) return undefined;
  const mode = TLS_MODES.find((known) => known === value);
  if (!mode) throw unknownValue("in the URL, ssl", value, TLS_MODES);
  return mode;
}

function impliedMode(
  parameters: URLSearchParams,
  file: OptionFileSettings,
  files: TlsSettings["tlsFiles"],
): TlsMode | undefined {
  // An empty path is usually a shell variable that was never set, and must not turn a check off.
  const emptyName = ["ssl-ca", "ssl-cert"].find((name) => parameters.get(name) === "");
  if (emptyName) throw new UsageError(`${emptyName} needs the path of a certificate`);
  if (parameters.has("ssl-ca")) return "verify";
  const mode = modeInFile(file, files);
  return mode === "off" && parameters.has("ssl-cert") ? "required" : mode;
}

export function resolveTls(parameters: URLSearchParams, file: OptionFileSettings): TlsSettings {
  const path = (name: string): string | undefined => (parameters.get(name) ?? file.get(name)) || undefined;
  const tlsFiles = { ca: path("ssl-ca"), cert: path("ssl-cert"), key: path("ssl-key") };
  const ssl = modeInUrl(parameters) ?? impliedMode(parameters, file, tlsFiles);
  if (ssl === "verify-ca" && !tlsFiles.ca) {
    throw new UsageError("ssl=verify-ca needs ssl-ca=FILE, since anyone can get a certificate from a public CA");
  }
  return { ssl, tlsFiles };
}
