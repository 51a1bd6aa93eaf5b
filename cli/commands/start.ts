import { OperatorError } from '../../domain/operator-error.js';
import { seedDemo } from '../demo/network.js';
import { MINFO_PLUGIN } from '../demo/sms.js';
import { claimDataFolder } from '../embedded/data-folder.js';
import { findKeys, publishUrl } from '../local-files.js';
import { createProcessLog } from '../log.js';
import { banner } from '../serve/banner.js';
import { openInstallation } from '../serve/installation.js';
import { runUntilStopped } from '../serve/lifecycle.js';
import { listenAsSet } from '../serve/listen.js';
import { appOptions, runWorker, serveApi } from '../serve/parts.js';
import { prepareSms } from '../serve/sms.js';
import { listensOnLoopback, type Settings } from '../settings.js';
import { say } from '../terminal.js';

/** Everything in one process, with embedded servers for those that the settings do not name. */
export async function start(given: Settings, isDemo: boolean): Promise<void> {
  const settings = isDemo ? { ...given, SMS_PLUGINS: [MINFO_PLUGIN, ...given.SMS_PLUGINS] } : given;
  if (isDemo && !listensOnLoopback(settings)) {
    throw new OperatorError("The demo's PINs are public, so it listens on loopback only. Unset SERVER_HOST.");
  }
  const log = createProcessLog(settings);

  await runUntilStopped(log, async (lifecycle) => {
    const listener = await listenAsSet(settings, log);
    lifecycle.onStop('The HTTP server', listener.close);
    const dataFolder = await claimDataFolder(settings.TALLYSTICK_DATA_DIR);
    lifecycle.onExit(dataFolder.release);
    const keys = await findKeys(settings);

    const installation = await openInstallation({ settings, log, lifecycle }, { withWorker: true });
    await runWorker(installation);
    const options = await appOptions(installation, keys);
    if (isDemo) await seedDemo(installation.tenants.home, options.context.gatherer, lifecycle.step);
    await prepareSms(installation);

    serveApi(listener, options, lifecycle);
    lifecycle.onExit(await publishUrl(settings, listener.url));

    const { temporalUiUrl } = installation;
    say(...banner({ url: listener.url, temporalUiUrl, dataDir: dataFolder.path, keys, isDemo }));
    return 'serving';
  });
}
