import { verificationReply } from '../../api/v1/audit/verification.js';
import { OperatorError } from '../../domain/operator-error.js';
import { findRemote } from '../remote.js';
import type { Settings } from '../settings.js';
import { say } from '../terminal.js';

export async function verify(settings: Settings): Promise<void> {
  const remote = await findRemote(settings);
  const { isValid, checked, chainHead, faults } = await remote('/v1/verification', verificationReply);

  say(
    `Checked: balances ${checked.balances}, transactions ${checked.transactions}, entries ${checked.entries}, ` +
      `audit events ${checked.auditEvents}.`,
    ...faults.map((fault) => `FAULT  ${fault}`),
  );
  if (!isValid) throw new OperatorError('The books or the audit chain are at fault.');
  say(`The books balance, and the audit chain holds up to link ${chainHead.sequence} (${chainHead.hash}).`);
  const unchained = checked.auditEvents - chainHead.sequence;
  if (unchained > 0) say(`Audit events that a worker has yet to link: ${unchained}.`);
}
