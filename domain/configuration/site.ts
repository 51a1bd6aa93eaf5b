import type { Definitions } from '../definitions/definitions.js';
import { type ActiveConfiguration, lineageOf } from './active.js';

type Site = ActiveConfiguration['site'];

const FIRST_PARTS =
  `activate-access-client api assets console docs flows health identity mcp metrics ready run sms
  system t v1 version web-rpc`.split(/\s+/);

export function isFirstPartOfARoute(path: string): boolean {
  return FIRST_PARTS.includes(path.toLowerCase());
}

/** The scheme and the port do not count: behind a proxy, a request shows neither. */
function hostOf({ origin }: Site): string | undefined {
  return origin && new URL(origin).hostname;
}

export function isSameSite(a: Site, b: Site): boolean {
  return hostOf(a) === hostOf(b) && a.path === b.path;
}

/** The configuration of a guest at an address. Undefined for a path that none has. */
export function configurationAt(
  definitions: Definitions,
  { host, path }: { host: string; path?: string },
): ActiveConfiguration | undefined {
  const candidates = definitions
    .all('configuration')
    .map(({ name }) => definitions.configuration(name))
    .filter(({ own, site }) => site.owner === own.name && site.path === path);
  const root = definitions.configuration();
  return (
    candidates.find(({ site }) => hostOf(site) === host.toLowerCase()) ??
    candidates.find(({ site }) => site.origin === undefined) ??
    (path === undefined ? root : undefined)
  );
}

/** Whether a member with the configuration `own` may sign in at the address of `visited`. */
export function mayEnterAt(own: ActiveConfiguration, visited: ActiveConfiguration): boolean {
  const urls = own.setting('access.urls');
  const allowed = urls === 'ownOnly' ? [own] : lineageOf(own);
  return urls === 'any' || allowed.some(({ site }) => site.owner === visited.site.owner);
}

/** Undefined until a configuration has a `url`. */
export function urlOf({ site: { origin, path } }: ActiveConfiguration): string | undefined {
  return origin && (path === undefined ? origin : `${origin}/${path}`);
}
