import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';

/** Where this user's downloads and copies are kept. Anything in it can be made again. */
export function cacheFolder(): string {
  const configured = process.env.XDG_CACHE_HOME ?? '';
  return join(isAbsolute(configured) ? configured : join(homedir(), '.cache'), 'tallystick');
}
