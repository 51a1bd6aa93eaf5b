import { once } from 'node:events';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { expect, test } from '@jest/globals';
import express from 'express';
import { listen } from '../../cli/serve/listen.js';

// A walk through all of them for each fault froze the process when thousands hung up together.
test("a connection's fault is answered without a look at the other connections' responses", async () => {
  const listener = await listen('127.0.0.1', 0);
  const open = () => connect(new URL(listener.url).port, '127.0.0.1');
  const waiting = open();
  waiting.write('GET / HTTP/1.1\r\nHost: here\r\n\r\n');
  const response = await new Promise((resolve) =>
    listener.serve(express().use((_request, response) => resolve(response))),
  );
  const { socket } = response;
  let looks = 0;
  Object.defineProperty(response, 'socket', { get: () => (looks++, socket), set() {} });

  const answer = await text(open().end('Not HTTP\r\n\r\n'));
  const looksMeanwhile = looks;
  await once(waiting.destroy(), 'close');
  await listener.close();
  expect([answer.split('\r\n')[0], looksMeanwhile]).toEqual(['HTTP/1.1 400 Bad Request', 0]);
});
