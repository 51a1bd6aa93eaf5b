// Installs and builds, each only if it is out of date, so that `npm start` and `npm test` work on a fresh clone.
import { BUILD, INSTALL, run } from './checkout.js';

const [major, minor] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Tallystick needs Node.js 20.19 or later, and this is ${process.versions.node}.`);
  process.exit(1);
}

if (!INSTALL.isCurrent()) {
  console.log('- Installing the dependencies, which takes about a minute');
  run('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error']);
  INSTALL.write();
}
if (!BUILD.isCurrent()) run(process.execPath, ['scripts/build.js']);
