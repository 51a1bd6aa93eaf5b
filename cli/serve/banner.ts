import { join } from 'node:path';
import { API_KEY_FILE, type ApiKey } from '../local-files.js';

export interface Running {
  url: string;
  temporalUiUrl?: string;
  dataDir: string;
  apiKey: ApiKey;
  isDemo: boolean;
}

/** What a newcomer needs once the server is up: where things are, the key, and something to paste. */
export function banner(running: Running): string[] {
  const { url, temporalUiUrl, dataDir } = running;
  const key = showKey(running);
  const curl = `curl -H "X-API-Key: ${key.inShell}"`;
  const tryIt = running.isDemo
    ? [
        'Pay 25.00 from c1 to c2 by SMS, then read what c2 was sent:',
        '',
        `  ${curl} ${url}/v1/sms/simulator -d '{"from":"098654321","to":"9999","text":"pay 7410 099123456 25"}'`,
        `  sleep 2; ${curl} "${url}/v1/sms/simulator?phone=099123456"`,
      ]
    : ['List the organizations:', '', `  ${curl} ${url}/v1/organizations`];

  return [
    '',
    'Tallystick is ready.',
    '',
    `  API              ${url}`,
    `  API reference    ${url}/docs`,
    ...(temporalUiUrl ? [`  Temporal Web UI  ${temporalUiUrl}`] : []),
    `  API key          ${key.shown}`,
    `  Data folder      ${dataDir}`,
    '',
    ...tryIt,
    '',
    'Ctrl-C stops it.',
  ];
}

/** A service's output often ends up in a log, so outside the demo the key is printed once: when it is made. */
function showKey({ apiKey, dataDir, isDemo }: Running): { shown: string; inShell: string } {
  if (apiKey.source === 'environment') return { shown: 'the value of API_KEY', inShell: '$API_KEY' };
  if (apiKey.source === 'new' || isDemo) return { shown: apiKey.value, inShell: apiKey.value };
  const file = join(dataDir, API_KEY_FILE);
  return { shown: `in ${file}`, inShell: `$(cat '${file.replaceAll("'", `'\\''`)}')` };
}
