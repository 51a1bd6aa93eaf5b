import { rmSync } from 'node:fs';

export default async function stopServers() {
  await Promise.all(globalThis.testServers.map((server) => server.stop()));
  rmSync(process.env.TALLYSTICK_SCRATCH, { recursive: true, force: true });
}
