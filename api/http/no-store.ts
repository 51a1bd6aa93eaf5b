/** For an answer that holds a secret. */
export const NO_STORE = { 'Cache-Control': 'no-store' };
