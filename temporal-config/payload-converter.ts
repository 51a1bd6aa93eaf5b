import {
  BinaryPayloadConverter,
  CompositePayloadConverter,
  JsonPayloadConverter,
  type Payload,
  UndefinedPayloadConverter,
} from '@temporalio/common';

const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];

/** The same bytes as the SDK's, whose UTF-8 is written in JavaScript and is slow on a list of payments. */
class NativeJsonConverter extends JsonPayloadConverter {
  override toPayload(value: unknown): Payload | undefined {
    const json = JSON.stringify(value) as string | undefined;
    if (json === undefined) return undefined;
    return { metadata: { encoding: encoder.encode(this.encodingType) }, data: encoder.encode(json) };
  }

  // eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- the signature is the SDK's
  override fromPayload<Value>({ data }: Payload): Value {
    return JSON.parse(decoder.decode(data ?? undefined)) as Value;
  }
}

export const payloadConverter = new CompositePayloadConverter(
  new UndefinedPayloadConverter(),
  new BinaryPayloadConverter(),
  new NativeJsonConverter(),
);
