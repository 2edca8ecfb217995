import { isIPv6 } from "node:net";
import { onLinkMatcher } from "../locate/routes.ts";
import type { Family, Probe } from "../probe/probe.ts";
import { isPrivateAddress } from "../probe/scope.ts";
import { familyOf, hostnameOf } from "../probe/target.ts";

interface AnnotateOptions {
  /** By target. */
  labels?: ReadonlyMap<string, string | undefined>;
  family?: Family;
}

/** Returns a function that adds to a probe what the log needs beyond its result. */
export function annotator({ labels, family }: AnnotateOptions): (probe: Probe) => Probe {
  let isOnLink: ((address: string) => boolean) | undefined;

  // With IPv6, the hosts at home have public addresses. A report must not take their answers for the line's.
  function isPublicNeighbour({ address, host }: Probe): boolean {
    const probed = address ?? (host.includes(":") ? hostnameOf(host) : "");
    if (!isIPv6(probed) || isPrivateAddress(probed)) return false;
    isOnLink ??= onLinkMatcher();
    return isOnLink(probed);
  }

  return (probe) => {
    const label = labels?.get(probe.target);
    if (label !== undefined) probe.label = label;
    probe.family = familyOf(probe.target, family);
    if (probe.role === undefined && isPublicNeighbour(probe)) probe.role = "off-path";
    return probe;
  };
}
