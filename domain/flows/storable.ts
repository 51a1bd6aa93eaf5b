/** For `text` and `jsonb`, which refuse a NUL and half of a surrogate pair. Each becomes U+FFFD. */
export function storable<Value extends string | object>(value: Value): Value {
  const escapes = /\\\\|\\u0000|\\ud[89a-f][\da-f]{2}/g;
  return JSON.parse(
    JSON.stringify(value).replace(escapes, (found) => (found === '\\\\' ? found : '\\ufffd')),
  ) as Value;
}
