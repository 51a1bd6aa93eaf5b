import { isGrpcServiceError, type OperatorService } from '@temporalio/client';
import proto from '@temporalio/proto';
import { SEARCH_ATTRIBUTES } from './search-attributes.js';

const { IndexedValueType } = proto.temporal.api.enums.v1;

const GRPC_ALREADY_EXISTS = 6;
const GRPC_PERMISSION_DENIED = 7;

/** Registers the search attributes that the namespace lacks. A workflow with an unknown one cannot start. */
export async function registerSearchAttributes(operator: OperatorService, namespace: string): Promise<void> {
  try {
    const { customAttributes } = await operator.listSearchAttributes({ namespace });
    const missing = SEARCH_ATTRIBUTES.filter(({ name }) => !(name in customAttributes));
    if (missing.length === 0) return;
    const searchAttributes = Object.fromEntries(
      missing.map(({ name, type }) => [name, IndexedValueType[`INDEXED_VALUE_TYPE_${type}`]]),
    );
    await operator.addSearchAttributes({ namespace, searchAttributes });
  } catch (error) {
    // Another process got there first, or this is Temporal Cloud, where only the operator can register them.
    const code: number | undefined = isGrpcServiceError(error) ? error.code : undefined;
    if (code !== GRPC_ALREADY_EXISTS && code !== GRPC_PERMISSION_DENIED) throw error;
  }
}
