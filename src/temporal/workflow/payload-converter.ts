import { DefaultPayloadConverter, type Payload } from '@temporalio/common';

/** Temporal's own converter throws on bytes that it cannot read, and one bad signal would then halt an item for good. */
class TolerantConverter extends DefaultPayloadConverter {
  override fromPayload<T>(payload: Payload): T {
    try {
      return super.fromPayload(payload);
    } catch {
      return 'a payload that is not JSON' as T;
    }
  }
}

export const payloadConverter = new TolerantConverter();
