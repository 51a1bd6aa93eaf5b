import { createHealthApi } from '../../api/app.js';
import { OperatorError } from '../../domain/operator-error.js';
import { findKeys } from '../local-files.js';
import { createProcessLog } from '../log.js';
import { banner } from '../serve/banner.js';
import { openInstallation } from '../serve/installation.js';
import { runUntilStopped } from '../serve/lifecycle.js';
import { listenAsSet } from '../serve/listen.js';
import { appOptions, runWorker, serveApi } from '../serve/parts.js';
import { prepareSms } from '../serve/sms.js';
import type { Settings } from '../settings.js';
import { say } from '../terminal.js';

const SHARED_SERVERS = ['DATABASE_URL', 'TEMPORAL_ADDRESS', 'REDIS_URL'] as const;

/** The HTTP API alone. */
export async function api(settings: Settings): Promise<void> {
  requireSharedServers(settings, 'api');
  const log = createProcessLog(settings);

  await runUntilStopped(log, async (lifecycle) => {
    const listener = await listenAsSet(settings, log);
    lifecycle.onStop('The HTTP server', listener.close);
    const installation = await openInstallation({ settings, log, lifecycle }, { withWorker: false });
    await prepareSms(installation);
    const keys = await findKeys(settings);

    const options = await appOptions(installation, keys);
    serveApi(listener, options, lifecycle);
    say(...banner({ url: listener.url, dataDir: settings.TALLYSTICK_DATA_DIR, keys, isDemo: false }));
    return 'serving';
  });
}

/** The worker, the relay and the audit chain. It serves its health and metrics only when given a port. */
export async function worker(settings: Settings, servesHealth: boolean): Promise<void> {
  requireSharedServers(settings, 'worker');
  const log = createProcessLog(settings);

  await runUntilStopped(log, async (lifecycle) => {
    const listener = servesHealth ? await listenAsSet(settings, log) : undefined;
    if (listener) lifecycle.onStop('The HTTP server', listener.close);
    const installation = await openInstallation({ settings, log, lifecycle }, { withWorker: true });
    await prepareSms(installation);
    await runWorker(installation);

    listener?.serve(createHealthApi(await appOptions(installation, await findKeys(settings))));
    say(listener ? `The worker is ready. Its health is at ${listener.url}/ready` : 'The worker is ready.');
    return 'serving';
  });
}

function requireSharedServers(settings: Settings, command: string): void {
  const missing = SHARED_SERVERS.filter((name) => settings[name] === undefined);
  if (missing.length > 0) {
    throw new OperatorError(
      `A separate ${command} process needs ${missing.join(', ')}. To run everything in one, use: tallystick start`,
    );
  }
}
