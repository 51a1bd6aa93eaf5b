import { MASK } from '../definitions/secrets.js';
import { fieldError, within } from '../errors.js';
import type { Json } from './data/json.js';
import type { Graph, GraphNode } from './graph.js';

const SECRET_NAME =
  /secret|password|passphrase|(token|credential|authorization|cookie|signature|key|passwd|pwd)s?$|.auth$|jwt$|^pin$/;
const NOT_SECRET = /^(userefreshtoken|(x)?idempotencykey)$/;
/** A shorter secret is not searched for inside other text, where it might be part of an amount. */
const SHORTEST_SOUGHT = 8;

export function isSecretName(name: string): boolean {
  const plain = name.toLowerCase().replace(/[^a-z\d]/g, '');
  return SECRET_NAME.test(plain) && !NOT_SECRET.test(plain);
}

type Leaf = string | number;
type Change = (leaf: Leaf, place: { path: string[]; isSecret: boolean }) => Json;

/** All that stands under a secret's name is secret, however deep. */
function mapLeaves(value: Json, change: Change, path: string[] = [], isSecret = false): Json {
  if (typeof value === 'string' || typeof value === 'number') return change(value, { path, isSecret });
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value))
    return value.map((item, index) => mapLeaves(item, change, [...path, String(index)], isSecret));
  return Object.fromEntries(
    Object.entries(value).map(([name, inner]) => [
      name,
      mapLeaves(inner, change, [...path, name], isSecret || isSecretName(name)),
    ]),
  );
}

function maskOf(secret: Leaf): string {
  const text = String(secret);
  return text.length > 8 ? `****${text.slice(-4)}` : MASK;
}

export function maskSecrets<Value>(value: Value): Value {
  return mapLeaves(value as Json, (leaf, { isSecret }) => (isSecret ? maskOf(leaf) : leaf)) as Value;
}

/** Each secret, by its path. */
export function secretsIn(value: unknown): Map<string, Leaf> {
  const found = new Map<string, Leaf>();
  mapLeaves((value ?? null) as Json, (leaf, { path, isSecret }) => {
    if (isSecret) found.set(path.join('.'), leaf);
    return leaf;
  });
  return found;
}

/** Puts the stored secret back wherever a caller sent its mask. A secret does not follow to another server. */
export function unmaskSecrets<Value>(given: Value, stored: unknown): Value {
  const secrets = secretsIn(originsIn(given) === originsIn(stored) ? stored : null);
  return mapLeaves(given as Json, (leaf, { path, isSecret }) => {
    if (!isSecret || !/^\*{4}.{4}$/su.test(String(leaf))) return leaf;
    const secret = secrets.get(path.join('.'));
    if (secret !== undefined && maskOf(secret) === leaf) return secret;
    throw fieldError(
      'INVALID_FIELD',
      path.join('.'),
      'is a mask, and must be given in full for a new or moved server',
    );
  }) as Value;
}

function originsIn(value: unknown): string {
  const origins: string[] = [];
  mapLeaves((value ?? null) as Json, (leaf, { path }) => {
    if (/url$/i.test(path.at(-1) ?? '') && URL.canParse(String(leaf)))
      origins.push(`${path.join('.')} ${new URL(String(leaf)).origin}`);
    return leaf;
  });
  return origins.sort().join();
}

/** In a graph only a trigger's token is secret. A step's `key` or `token` is a template, and must stay readable. */
export function maskTokens(nodes: GraphNode[]): GraphNode[] {
  return nodes.map((node) => withToken(node, maskOf));
}

export function unmaskTokens<Draft extends Graph>(draft: Draft, stored: GraphNode[]): Draft {
  const nodes = draft.nodes.map((node, index) =>
    withToken(node, (token) => {
      const before = stored.find(({ id }) => id === node.id)?.data?.verify_token;
      return within(`nodes[${index}].data`, () =>
        unmaskSecrets({ verify_token: token }, { verify_token: before ?? null }),
      ).verify_token;
    }),
  );
  return { ...draft, nodes };
}

function withToken(node: GraphNode, change: (token: string) => string): GraphNode {
  const token = node.data?.verify_token;
  return typeof token === 'string' && token !== ''
    ? { ...node, data: { ...node.data, verify_token: change(token) } }
    : node;
}

/** For an answer that echoes the credentials that it was sent. */
export function scrub<Value>(value: Value, secrets: string[]): Value {
  const sought = secrets
    .filter(({ length }) => length >= SHORTEST_SOUGHT)
    .flatMap((secret) => [secret, encodeURIComponent(secret.toWellFormed())]);
  return mapLeaves(value as Json, (leaf, { isSecret }) => {
    if (isSecret && secrets.includes(String(leaf))) return MASK;
    return typeof leaf === 'string'
      ? sought.reduce((text, secret) => text.replaceAll(secret, MASK), leaf)
      : leaf;
  }) as Value;
}
