// Node can neither see nor set ACLs or security labels. On Linux both are extended attributes.
import { closeSync, fchownSync, openSync, type Stats } from "node:fs";
import { createRequire } from "node:module";
import type * as Xattr from "@napi-rs/xattr";
import { osPath } from "./names.ts";

export const PRIVATE_MODE = 0o600;

const CP_ARGUMENTS = ["--attributes-only", "--preserve=mode,xattr", "/dev/fd/3", "/dev/fd/4"];
const CP_TIMEOUT_MS = 30_000;

const ACL = "system.posix_acl_access";
/** These vouch for the old content. */
const CHECKSUMS = ["security.ima", "security.evm"];

/** Null where it cannot be loaded: on a system that it has no binary for, or in a bundle. */
let xattr: typeof Xattr | null | undefined;

function loadXattr(): typeof Xattr | null {
  try {
    return createRequire(import.meta.url)("@napi-rs/xattr") as typeof Xattr;
  } catch {
    return null;
  }
}

/** It takes only names that are text, and follows no symlink. */
function copyWithXattr(from: string, to: string): boolean {
  if (xattr === undefined) xattr = loadXattr();
  if (xattr === null || !from.isWellFormed() || !to.isWellFormed()) return false;
  try {
    const names = xattr.listAttributesSync(from).filter((name) => !CHECKSUMS.includes(name));
    // A new file takes an ACL from its directory.
    if (!names.includes(ACL) && xattr.listAttributesSync(to).includes(ACL)) xattr.removeAttributeSync(to, ACL);
    // The ACL comes last, since it may take away our right to set the others.
    for (const name of [...names.filter((each) => each !== ACL), ...names.filter((each) => each === ACL)]) {
      const value = xattr.getAttributeSync(from, name);
      if (value === null) return false;
      if (!xattr.getAttributeSync(to, name)?.equals(value)) xattr.setAttributeSync(to, name, value);
    }
    return true;
  } catch {
    return false;
  }
}

/** Starting GNU cp takes fifty times as long. */
function copyWithCp(path: string, fd: number): boolean {
  let source: number;
  try {
    source = openSync(osPath(path), "r");
  } catch {
    return false;
  }
  try {
    // Not zx, which would be loaded, and start a shell, for one short command.
    // The files go as descriptors, so any name will do.
    const { spawnSync } = process.getBuiltinModule("node:child_process");
    const env = { PATH: "/usr/bin:/bin:/run/current-system/sw/bin" };
    const stdio = ["ignore", "ignore", "ignore", source, fd] as const;
    return spawnSync("cp", CP_ARGUMENTS, { env, stdio: [...stdio], timeout: CP_TIMEOUT_MS }).status === 0;
  } catch {
    return false;
  } finally {
    closeSync(source);
  }
}

/** Gives an open file the ACL and extended attributes of the one at `realPath`. False if any could not be copied. */
export function copyAttributes(realPath: string, to: { path: string; fd: number }): boolean {
  return process.platform === "linux" && (copyWithXattr(realPath, to.path) || copyWithCp(realPath, to.fd));
}

/** False if the system does not allow it. -1 leaves the owner or the group as it is. */
export function changeOwner(fd: number, { uid, gid }: Pick<Stats, "uid" | "gid">): boolean {
  try {
    fchownSync(fd, uid, gid);
    return true;
  } catch {
    return false;
  }
}
