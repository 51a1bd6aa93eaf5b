// What a browser holds for the console: a member's session or a key, sealed so that the page never keeps either.
import { z } from 'zod';
import { openJson, sealJson } from '../../adapters/secrets/sealed-json.js';
import { newToken } from '../../adapters/secrets/tokens.js';
import { loggedOut } from '../access/sessions.js';
import { countTry, triesSoFar } from '../access/throttle.js';
import type { Tenant } from '../tenants/tenant.js';

export const TICKET_SECONDS = 12 * 3600;

const PREFIX = 'tlc_';

const proof = z.union([
  z.strictObject({ tenantId: z.string(), sessionToken: z.string() }),
  z.strictObject({ key: z.string() }),
]);

const ticket = z.strictObject({ id: z.string(), endsAt: z.number(), proof });

export type Ticket = z.output<typeof ticket>;

export function isTicket(credential: string): boolean {
  return credential.startsWith(PREFIX);
}

/** `home` is the default tenant, whoever the ticket is for: the operator's key belongs to no other. */
export function issueTicket(home: Tenant, proof: Ticket['proof']): string {
  const issued: Ticket = { id: newToken(), endsAt: Date.now() + TICKET_SECONDS * 1000, proof };
  return PREFIX + sealJson(home.vault, issued).toString('base64url');
}

export async function readTicket(home: Tenant, sealed: string): Promise<Ticket> {
  const found = unseal(home, sealed);
  if (!found || (await triesSoFar(home, ['ended ticket', found.id])) > 0) throw loggedOut();
  return found;
}

/** The mark outlasts the ticket, so a copy of the cookie is worth nothing afterwards. */
export async function endTicket(home: Tenant, sealed: string): Promise<Ticket | undefined> {
  const found = unseal(home, sealed);
  if (found) await countTry(home, ['ended ticket', found.id], TICKET_SECONDS);
  return found;
}

function unseal({ vault }: Tenant, sealed: string): Ticket | undefined {
  try {
    const bytes = Buffer.from(sealed.slice(PREFIX.length), 'base64url');
    const found = ticket.parse(openJson(vault, bytes));
    return found.endsAt > Date.now() ? found : undefined;
  } catch {
    return undefined;
  }
}
