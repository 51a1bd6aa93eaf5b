import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { bundleWorkflowCode, DefaultLogger } from '@temporalio/worker';
import { PACKAGE_ROOT } from '../adapters/package.js';
import { CONVERTER_PATHS } from '../temporal-config/data-converter.js';

export const WORKFLOW_BUNDLE_PATH: string = join(PACKAGE_ROOT, 'dist', 'workflow-bundle.js');

/** Part of the build, so that no start has to run webpack. */
export async function writeWorkflowBundle(): Promise<void> {
  const { code } = await bundleWorkflowCode({
    workflowsPath: join(PACKAGE_ROOT, 'dist', 'workflows', 'index.js'),
    workflowInterceptorModules: [join(PACKAGE_ROOT, 'dist', 'workflows', 'steps', 'tracing.js')],
    ...CONVERTER_PATHS,
    logger: new DefaultLogger('WARN'),
  });
  await writeFile(WORKFLOW_BUNDLE_PATH, code);
}
