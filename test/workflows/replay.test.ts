// Running workflows must survive an upgrade, so today's code has to replay every saved history.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { DefaultLogger, Runtime, Worker } from '@temporalio/worker';
import { PACKAGE_ROOT } from '../../adapters/package.js';
import { WORKFLOW_BUNDLE_PATH } from '../../workers/bundle.js';
import { HISTORIES_FOLDER } from '../support/histories.js';

Runtime.install({
  logger: new DefaultLogger('ERROR', () => {}),
  telemetryOptions: { logging: { filter: 'off' } },
});

const options = { workflowBundle: { codePath: WORKFLOW_BUNDLE_PATH } };
const load = (file) => JSON.parse(readFileSync(join(HISTORIES_FOLDER, file), 'utf8'));
const saved = readdirSync(HISTORIES_FOLDER).map(load);

test('every saved history replays', async () => {
  const replayed = [];
  for await (const { workflowId, error } of Worker.runReplayHistories(options, saved))
    replayed.push({ workflowId, error });
  expect(replayed).toEqual(saved.map(({ workflowId }) => ({ workflowId, error: undefined })));
});

test('every workflow has a saved history', () => {
  const index = readFileSync(join(PACKAGE_ROOT, 'workflows', 'index.ts'), 'utf8');
  const workflows = [...index.matchAll(/export \{ (\w+) \}/g)].map(([, name]) => name);
  const types = saved.map(
    ({ history }) => history.events[0].workflowExecutionStartedEventAttributes.workflowType.name,
  );
  expect(new Set(types)).toEqual(new Set(workflows));
});

test('a history that the code would not have written fails to replay', async () => {
  const { history, workflowId } = load('deliver-texts.json');
  const altered = JSON.parse(JSON.stringify(history).replace('"sendTexts"', '"somethingElse"'));
  await expect(Worker.runReplayHistory(options, altered, workflowId)).rejects.toThrow(/Nondeterminism/i);
});
