import { createLogger, type Logger } from '../adapters/logging/logger.js';
import type { Settings } from './settings.js';

export function createProcessLog(settings: Settings): Logger {
  const log = createLogger({
    level: settings.LOG_LEVEL,
    format: settings.LOG_FORMAT,
    stream: process.stderr,
  });
  // Lines written outside any request or workflow are the default tenant's.
  return log.child({ tenantId: settings.DEFAULT_TENANT_ID });
}
