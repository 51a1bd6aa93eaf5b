const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
const MAY_HOLD_NUMBER = /(?:^|[:,[])\s*-?\d/;

/** Undefined for what is not JSON. The parser's own error quotes the text, which may hold a secret. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** A number that a float would change, such as a long amount, arrives as the string of its digits. */
export function parseExactly(json: string): unknown {
  const value: unknown = JSON.parse(json);
  if (!MAY_HOLD_NUMBER.test(json)) return value;
  const quoted = json.replace(STRING_OR_NUMBER, (token) => (isExact(token) ? token : `"${token}"`));
  return quoted.length === json.length ? value : JSON.parse(quoted);
}

/** Where a float would pass `5.0` off as a whole number, each of `fields` that has a point becomes its text. */
export function withDecimalsKept(body: unknown, json: string, fields: string[]): unknown {
  if (typeof body !== 'object' || body === null || !/:\s*\d+\.0/.test(json)) return body;
  const quoted = json.replace(STRING_OR_NUMBER, (token) => (/^\d+\./.test(token) ? `"${token}"` : token));
  const written = JSON.parse(quoted) as Record<string, unknown>;
  return Object.assign(
    body,
    ...fields
      .filter((field) => typeof written[field] === 'string')
      .map((field) => ({ [field]: written[field] })),
  );
}

function isExact(token: string): boolean {
  if (token.startsWith('"')) return true;
  if (token.length > 40) return false;
  return String(Number(token)) === (/^-?\d+\.\d+$/.test(token) ? token.replace(/\.?0*$/, '') : token);
}
