import { EventEmitter } from 'node:events';

/** Hints between processes. One may be lost, so a listener must also look for itself now and then. */
export interface Signals {
  send: (channel: string) => void;
  listen: (channel: string, listener: () => void) => void;
}

export function createLocalSignals(): Signals {
  const emitter = new EventEmitter();
  return {
    send: (channel) => void emitter.emit(channel),
    listen: (channel, listener) => void emitter.on(channel, listener),
  };
}
