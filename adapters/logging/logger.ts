import winston from 'winston';
import type { LOG_LEVELS } from '../../domain/system/settings.js';
import { holdingLines } from './held-lines.js';
import { redact } from './redact.js';

export type Logger = winston.Logger;

export const LOG_FORMATS = ['json', 'text'] as const;

export interface LogOptions {
  level: (typeof LOG_LEVELS)[number];
  format: (typeof LOG_FORMATS)[number];
  stream: NodeJS.WritableStream;
}

/** Every line passes through `redact`, so a careless caller cannot log a secret under its usual name. */
export function createLogger({ level, format, stream }: LogOptions): Logger {
  const write = format === 'json' ? asJson : asText;
  return winston.createLogger({
    level,
    format: winston.format.printf((info) => write(redact(info) as Record<string, unknown>)),
    transports: [new winston.transports.Stream({ stream: holdingLines(stream) })],
  });
}

/** For every logger that shares `log`'s output. */
export function setLogLevel(log: Logger, level: LogOptions['level']): void {
  for (const transport of log.transports) transport.level = level;
}

function asJson({ level, message, ...fields }: Record<string, unknown>): string {
  return JSON.stringify({ time: new Date().toISOString(), level, message, ...fields }, withBigInts);
}

function asText({ level, message, ...fields }: Record<string, unknown>): string {
  const pairs = Object.entries(fields)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${JSON.stringify(value, withBigInts)}`);
  return [new Date().toISOString().slice(11, 23), String(level).padEnd(5), String(message), ...pairs].join(
    ' ',
  );
}

function withBigInts(_name: string, value: unknown): unknown {
  return typeof value === 'bigint' ? value.toString() : value;
}
