export const REDACTED = '[REDACTED]';

// The long words count anywhere in a key. The short ones count only alone, or `shipping` would be a PIN.
const SENSITIVE_PART =
  /password|passwd|passphrase|secret|token|credential|authorization|apikey|privatekey|email|phone|mobilenumber|address|passport|cardnum|cardno$|pincode|accountnumber|nationalid|taxid|birth/;
const SENSITIVE_WORDS = new Set([
  'auth',
  'pwd',
  'pin',
  'otp',
  'cpf',
  'cnpj',
  'ssn',
  'iban',
  'pan',
  'cvv',
  'cvc',
  'msisdn',
  'dob',
]);

/** `parent` is the key that it stands under, which makes `number` sensitive inside `card`. */
export function isSensitive(key: string, parent = ''): boolean {
  const words = key
    .replace(/(?<=[a-z])(?=[A-Z\d])|(?<=[A-Z])(?=[A-Z][a-z]|\d)/g, ' ')
    .toLowerCase()
    .split(/[^a-z\d]+/);
  return (
    SENSITIVE_PART.test(parent.toLowerCase() + words.join('')) ||
    words.some((word) => SENSITIVE_WORDS.has(word))
  );
}

/** Copies JSON without the values of sensitive keys, at any depth. */
export function redactAll(value: unknown, parent = ''): unknown {
  return mapFields(value, (key, field) =>
    isSensitive(key, parent) ? REDACTED : redactAll(field, key || parent),
  );
}

/** The same, but only inside whatever is called `metadata`: the other fields are ours, and hold no secret. */
export function redactMetadata<Value>(value: Value): Value {
  return mapFields(value, redactIfMetadata) as Value;
}

function redactIfMetadata(key: string, field: unknown): unknown {
  return key === 'metadata' ? redactAll(field) : mapFields(field, redactIfMetadata);
}

function mapFields(value: unknown, change: (key: string, field: unknown) => unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => change('', item));
  // The spread makes even `__proto__` a field of the copy's own, so that it can be assigned like any other.
  const copy: Record<string, unknown> = { ...value };
  for (const key of Object.keys(copy)) copy[key] = change(key, copy[key]);
  return copy;
}
