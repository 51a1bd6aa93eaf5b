import { createCodecEndpoint } from '../../api/codec-endpoint.js';
import { newToken } from '../../adapters/secrets/tokens.js';
import { type Cipher, createCodec } from '../../temporal-config/codec.js';
import { LOOPBACK } from '../embedded/ports.js';
import { startPostgres } from '../embedded/postgres.js';
import { startTemporal } from '../embedded/temporal.js';
import type { Settings } from '../settings.js';
import { sayProgress } from '../terminal.js';
import type { Lifecycle } from './lifecycle.js';
import { listen } from './listen.js';

/** The server that DATABASE_URL names, or else an embedded one. The data folder must then be claimed. */
export async function findOrStartPostgres(settings: Settings, lifecycle: Lifecycle): Promise<string> {
  if (settings.DATABASE_URL) {
    lifecycle.step('Connecting to PostgreSQL');
    return settings.DATABASE_URL;
  }
  lifecycle.step('Starting PostgreSQL');
  const starting = startPostgres({ dataDir: settings.TALLYSTICK_DATA_DIR, report: sayProgress });
  return (await stopOnExit(lifecycle, starting)).url;
}

/** The server that TEMPORAL_ADDRESS names, or else an embedded one whose Web UI can read the histories. */
export async function findOrStartTemporal(
  settings: Settings,
  lifecycle: Lifecycle,
  cipher: Cipher,
): Promise<{ address: string; uiUrl?: string }> {
  if (settings.TEMPORAL_ADDRESS) {
    lifecycle.step('Connecting to Temporal');
    return { address: settings.TEMPORAL_ADDRESS };
  }
  lifecycle.step('Starting Temporal');
  const codecListener = await listen(LOOPBACK, 0);
  lifecycle.onStop('The codec endpoint', codecListener.close);

  const token = newToken();
  const starting = startTemporal({
    dataDir: settings.TALLYSTICK_DATA_DIR,
    namespace: settings.TEMPORAL_NAMESPACE,
    codecEndpoint: `${codecListener.url}/${token}`,
    report: sayProgress,
  });
  const temporal = await stopOnExit(lifecycle, starting);
  codecListener.serve(
    createCodecEndpoint({ codec: createCodec(cipher), token, uiPort: new URL(temporal.uiUrl).port }),
  );
  return temporal;
}

/** The stop is arranged before the server is up, since the start-up may be abandoned while it waits for it. */
function stopOnExit<Server extends { stop: () => Promise<void> }>(
  lifecycle: Lifecycle,
  starting: Promise<Server>,
): Promise<Server> {
  lifecycle.onExit(async () => (await starting.catch(() => undefined))?.stop());
  return starting;
}
