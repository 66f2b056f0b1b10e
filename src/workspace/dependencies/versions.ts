/** Versions, ordered much as Maven, Coursier and Gradle agree to. */

const PRERELEASE = /^(?:alpha|beta|milestone|[abm]|rc|cr|snapshot|preview|dev)$/;
const RANGE = /([[(])([^,\])]*)(?:(,)([^\])]*))?([\])])/g;

function partsOf(version: string): string[] {
  return version.toLowerCase().match(/\d+|[a-z]+/g) ?? [];
}

/** A prerelease comes before the release, and any other word before a further number. */
function rankOf(part = "0"): number {
  if (/^\d/.test(part)) return Number(part);
  if (/^(?:final|ga|release)$/.test(part)) return 0;
  return PRERELEASE.test(part) ? -1 : 0.5;
}

export function compareVersions(a: string, b: string): number {
  if (a === b) return 0;
  const [left, right] = [partsOf(a), partsOf(b)];
  for (let index = 0; index < Math.max(left.length, right.length); index++) {
    const [x, y] = [left[index], right[index]];
    const order = rankOf(x) - rankOf(y);
    if (order !== 0) return order;
    if (x && y && x !== y && /^[a-z]+$/.test(x + y)) return x < y ? -1 : 1;
  }
  return 0;
}

/** Such as `[1.0,2.0)`, `1.+` and `latest.release`. */
export function isRange(version: string): boolean {
  return /^[[(]|\+$|^latest\.|^(?:LATEST|RELEASE)$/.test(version);
}

export function isInRange(version: string, range: string): boolean {
  if (range.endsWith("+")) return version.startsWith(range.slice(0, -1));
  const intervals = [...range.replaceAll(" ", "").matchAll(RANGE)];
  if (intervals.length === 0) return true;
  return intervals.some(([, open, low = "", comma, high = "", close]) => {
    if (!comma) return compareVersions(version, low) === 0;
    const above = low ? compareVersions(version, low) : 1;
    const below = high ? compareVersions(high, version) : 1;
    return (above > 0 || (above === 0 && open === "[")) && (below > 0 || (below === 0 && close === "]"));
  });
}

/** Of those that share most leading parts with `wanted`, the next newer, or else the newest. */
export function nearestVersion(wanted: string, versions: string[]): string | undefined {
  const parts = partsOf(wanted);
  const shared = (version: string): number => [...partsOf(version), ""].findIndex((part, at) => part !== parts[at]);
  const most = Math.max(...versions.map(shared));
  const nearest = versions.filter((version) => shared(version) === most).sort(compareVersions);
  return nearest.find((version) => wanted && compareVersions(version, wanted) >= 0) ?? nearest.at(-1);
}
