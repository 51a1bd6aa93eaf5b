import pTimeout from 'p-timeout';
import { redactUrls } from '../../adapters/logging/redact.js';
import { OperatorError } from '../../domain/operator-error.js';
import { type Check, type Examination, fail, type Finding } from '../doctor/check.js';
import {
  checkCertificate,
  checkDataFolder,
  checkPlugins,
  checkSettings,
  checkSmsConfig,
} from '../doctor/local.js';
import { checkPostgres } from '../doctor/postgres.js';
import {
  checkBroker,
  checkKeySet,
  checkRedis,
  checkSecretsManager,
  checkStorage,
  checkTenantManager,
  checkTracing,
} from '../doctor/services.js';
import { checkTemporal } from '../doctor/temporal.js';
import { reasonFor } from '../embedded/failures.js';
import { createProcessLog } from '../log.js';
import type { Settings } from '../settings.js';
import { say } from '../terminal.js';

const CHECKS: Record<string, Check> = {
  Settings: checkSettings,
  'Data folder': checkDataFolder,
  TLS: checkCertificate,
  Plugins: checkPlugins,
  SMS: checkSmsConfig,
  PostgreSQL: checkPostgres,
  Temporal: checkTemporal,
  Redis: checkRedis,
  RabbitMQ: checkBroker,
  Storage: checkStorage,
  'Secrets Manager': checkSecretsManager,
  'Tenant manager': checkTenantManager,
  Tokens: checkKeySet,
  Tracing: checkTracing,
};

const PATIENCE_SECONDS = 60;

/** Starts and migrates nothing. The checks run together, and one that fails does not hide the others. */
export async function doctor(settings: Settings): Promise<void> {
  const examination = { settings, log: createProcessLog(settings) };
  const width = Math.max(...Object.keys(CHECKS).map((subject) => subject.length));
  const running = Object.entries(CHECKS).map(
    ([subject, check]) => [subject, run(check, examination)] as const,
  );

  const counts = { ok: 0, warn: 0, FAIL: 0 };
  for (const [subject, findings] of running) {
    for (const { level, text } of await findings) {
      counts[level] += 1;
      say(`${level.padEnd(4)}  ${subject.padEnd(width)}  ${redactUrls(text)}`);
    }
  }
  const summary = `Failures: ${counts.FAIL}. Warnings: ${counts.warn}.`;
  if (counts.FAIL > 0) throw new OperatorError(summary);
  say(summary);
}

async function run(check: Check, examination: Examination): Promise<Finding[]> {
  const findings: Finding[] = [];
  const collect = async (): Promise<void> => {
    for await (const finding of check(examination)) findings.push(finding);
  };
  const limit = { milliseconds: PATIENCE_SECONDS * 1000, message: `No answer in ${PATIENCE_SECONDS} s` };
  await pTimeout(collect(), limit).catch((error: unknown) =>
    findings.push(fail(error instanceof OperatorError ? error.message : `${reasonFor(error)}.`)),
  );
  return findings;
}
