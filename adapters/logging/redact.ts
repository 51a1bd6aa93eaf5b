const REDACTED = '[redacted]';
const MAX_DEPTH = 6;

// An SMS body counts as a secret, since it holds a PIN or a key.
const SECRET_NAME = /(pin|key|password|secret|token|authorization|cookie|credentials?)$|^(text|body|guess)$/i;
const PASSWORD_IN_URL = /(:\/\/[^\s:/@]*:)[^\s/]+@/g;

/** Copies a value for the log, without its secrets, whatever their depth. */
export function redact(value: unknown, depth = 0): unknown {
  if (typeof value === 'string') return redactUrls(value);
  if (typeof value !== 'object' || value === null || value instanceof Date) return value;
  if (depth > MAX_DEPTH || ArrayBuffer.isView(value)) return REDACTED;
  if (Array.isArray(value)) return value.map((item) => redact(item, depth + 1));

  const fields = value instanceof Error ? describeError(value) : value;
  const copy: Record<string, unknown> = {};
  for (const [name, field] of Object.entries(fields))
    copy[name] = SECRET_NAME.test(name) ? REDACTED : redact(field, depth + 1);
  return copy;
}

export function redactUrls(text: string): string {
  return text.includes('://') ? text.replace(PASSWORD_IN_URL, `$1${REDACTED}@`) : text;
}

/** Leaves out an error's other properties: a database error's `detail` quotes the row. */
function describeError({ name, message, code, stack, cause }: Error & { code?: unknown }): object {
  return { name, message, code, stack, cause };
}
