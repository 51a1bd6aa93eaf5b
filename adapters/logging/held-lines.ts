import { Writable } from 'node:stream';
import type { Logform } from 'winston';

const LINE = Symbol.for('message');

/**
 * A busy process answers many requests in one turn of the event loop, and their lines share a write. A warning or an
 * error does not wait, since a crash may follow it.
 */
export function holdingLines(stream: NodeJS.WritableStream): Writable {
  let held = '';
  const flush = (): void => {
    process.off('exit', flush);
    if (held) stream.write(held);
    held = '';
  };
  return new Writable({
    objectMode: true,
    write(info: Logform.TransformableInfo, _encoding, done) {
      if (!held) {
        setImmediate(flush);
        process.on('exit', flush);
      }
      held += `${String(info[LINE])}\n`;
      if (info.level !== 'info') flush();
      done();
    },
  });
}
