import { workflowInfo } from '@temporalio/workflow';
import { SCHEDULED_START_TIME } from '../../temporal-config/search-attributes.js';

/** The time that a Schedule's run stands for, however late it begins. In milliseconds since 1970. */
export function scheduledTime(): number {
  const { typedSearchAttributes, startTime } = workflowInfo();
  return (typedSearchAttributes.get(SCHEDULED_START_TIME) ?? startTime).getTime();
}
