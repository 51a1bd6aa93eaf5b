import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import autocannon from 'autocannon';

export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/** Requests a second. Any answer but 201 spoils the run. */
export async function httpRate({ url, headers, connections, seconds, makeRequest }) {
  const result = await autocannon({
    url,
    method: 'POST',
    connections,
    duration: seconds,
    requests: [
      {
        setupRequest(template) {
          const { body, headers: own } = makeRequest();
          return { ...template, headers: { ...headers, ...own }, body: JSON.stringify(body) };
        },
      },
    ],
  });
  const { 201: created, ...others } = result.statusCodeStats;
  if (result.errors > 0 || Object.keys(others).length > 0) {
    throw new Error(`${result.errors} errors, and these statuses: ${JSON.stringify(result.statusCodeStats)}`);
  }
  return { value: created.count / result.duration, p99: result.latency.p99 };
}

/** Calls a second, with `atOnce` callers that each start again as soon as they finish. */
export async function callRate({ atOnce, seconds, call }) {
  const startedAt = performance.now();
  let finished = 0;
  const caller = async () => {
    for (; performance.now() - startedAt < seconds * 1000; finished++) await call();
  };
  await Promise.all(Array.from({ length: atOnce }, caller));
  return { value: finished / ((performance.now() - startedAt) / 1000) };
}

/** The median time of a call, in milliseconds. A pause after each lets its work end before the next begins. */
export async function loneTime({ seconds, pauseMs, call }) {
  const times = [];
  const timed = async () => {
    const startedAt = performance.now();
    await call();
    times.push(performance.now() - startedAt);
    if (pauseMs > 0) await sleep(pauseMs);
  };
  await callRate({ atOnce: 1, seconds, call: timed });
  return { value: median(times) };
}

/** Lighter than `fetch`, whose own cost would show in a time this short. */
export function post(url, headers, body, expectedStatus) {
  return new Promise((resolve, reject) => {
    const onResponse = (response) =>
      response.resume().on('end', () => {
        if (response.statusCode === expectedStatus) resolve();
        else reject(new Error(`${url} answered ${response.statusCode}`));
      });
    request(url, { method: 'POST', headers }, onResponse).on('error', reject).end(JSON.stringify(body));
  });
}
