import type { Db } from '../../adapters/database/client.js';
import type { InboundText } from '../../adapters/database/generated/client.js';
import { lockNames } from '../../adapters/database/locks.js';
import { openJson } from '../../adapters/secrets/sealed-json.js';
import type { Value } from '../../domain/sms/message.js';
import { type Command, commandNamed, type SmsNetwork } from '../../domain/sms/network.js';
import type { Reading } from '../../domain/sms/operation.js';
import type { Member } from '../../domain/sms/plugin.js';
import { findPhoneOwner } from '../members/find.js';
import type { Tenant } from '../tenants/tenant.js';
import { readNetwork } from './settings.js';

/** One inbound text, and all that is known of it. */
export interface Conversation {
  tenant: Tenant;
  network: SmsNetwork;
  text: InboundText;
  /** Its sender, unless that is a stranger. */
  member?: Member;
  command?: Command;
  /** Values that the log must not show. */
  secrets: string[];
}

/** The same, inside the transaction in which it is being dealt with. */
export interface Exchange extends Conversation {
  db: Db;
}

/** A reading, and what is stored beside it. `shown` is the text's words as the log may show them. */
export type Decided = Reading & { shown?: string[]; job?: Buffer<ArrayBuffer>; paymentMark?: string };

/** What is left to do for a text once its sender's turn has come. */
export type Decide = (exchange: Exchange) => Promise<Decided>;

/** What is kept of an accepted text until its command has run. */
export interface Job {
  args: Record<string, string>;
  confirmation?: Value[];
  chosenPin?: string;
  secrets: string[];
}

/** Runs `work` in one transaction. A phone's exchanges take turns, so that their counts are exact. */
export function inExchange<Result>(
  conversation: Conversation,
  work: (exchange: Exchange) => Promise<Result>,
): Promise<Result> {
  const { tenant, text } = conversation;
  return tenant.db.$transaction(async (db) => {
    await lockNames(db, [`sms phone ${text.sender}`]);
    return work({ ...conversation, db });
  });
}

/** Takes up a text that has been read. It has no job if it makes a payment, or has run already. */
export async function resume(tenant: Tenant, textId: string): Promise<Conversation & { job?: Job }> {
  const text = await tenant.db.inboundText.findUniqueOrThrow({ where: { id: textId } });
  const network = await readNetwork(tenant);
  const job = openJob(tenant, text);
  const { command = '' } = (text.reading ?? {}) as { command?: string };
  const owner = await findPhoneOwner(tenant, text.sender);
  // The phone may have changed hands, or been registered, since.
  const member = owner?.id === text.memberId ? owner : undefined;
  return {
    tenant,
    network,
    text,
    member,
    command: commandNamed(network, command),
    secrets: job?.secrets ?? [],
    job,
  };
}

export function openJob({ vault }: Tenant, { sealedJob }: InboundText): Job | undefined {
  return sealedJob ? (openJson(vault, sealedJob) as Job) : undefined;
}
