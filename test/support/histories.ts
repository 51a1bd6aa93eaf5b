import { writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { historyToJSON } from '@temporalio/common/proto-utils';
import { PACKAGE_ROOT } from '../../adapters/package.js';

export const HISTORIES_FOLDER = join(PACKAGE_ROOT, 'test', 'histories');

const isPayload = (node) => node?.metadata?.encoding !== undefined;
const fromBase64 = (text = '') => Buffer.from(text, 'base64');
const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([k, v]) => [k, change(v)]));

/** Rebuilds a history's JSON with each payload changed. */
async function mapPayloads(node, change) {
  if (typeof node !== 'object' || node === null) return node;
  if (Array.isArray(node)) return Promise.all(node.map((item) => mapPayloads(item, change)));
  if (isPayload(node))
    return change({ metadata: mapValues(node.metadata, fromBase64), data: fromBase64(node.data) });
  const entries = Object.entries(node).map(async ([key, value]) => [key, await mapPayloads(value, change)]);
  return Object.fromEntries(await Promise.all(entries));
}

export function historiesOf(temporal, codec) {
  const read = async (workflowId, change) => {
    const history = await temporal.workflow.getHandle(workflowId).fetchHistory();
    return mapPayloads(JSON.parse(historyToJSON(history)), change);
  };
  const decode = async (payload) => (await codec.decode([payload]))[0];
  const asText = ({ data }) => Buffer.from(data).toString();

  return {
    /** As Temporal stores it, with each payload's bytes shown as text. */
    storedHistory: async (workflowId) => JSON.stringify(await read(workflowId, asText)),
    /** As an operator sees it through the codec. */
    decodedHistory: async (workflowId) =>
      JSON.stringify(await read(workflowId, async (payload) => asText(await decode(payload)))),

    /** With SAVE_HISTORIES=1, saves a path for the replay test, unless one of that name is saved already. */
    async keepHistory(name, workflowId) {
      if (!process.env.SAVE_HISTORIES) return;
      await temporal.workflow
        .getHandle(workflowId)
        .result()
        .catch(() => {});
      const toBase64 = (bytes) => Buffer.from(bytes).toString('base64');
      const history = await read(workflowId, async (payload) => {
        const { metadata, data } = await decode(payload);
        return { metadata: mapValues(metadata, toBase64), data: toBase64(withoutMachine(asText({ data }))) };
      });
      const json = withoutMachine(JSON.stringify({ workflowId, history }));
      await writeFile(join(HISTORIES_FOLDER, `${name}.json`), `${json}\n`, { flag: 'wx' }).catch((error) => {
        if (error.code !== 'EEXIST') throw error;
      });
    },
  };
}

function withoutMachine(text) {
  return text.replaceAll(PACKAGE_ROOT, '').replaceAll(`@${hostname()}`, '@host');
}
