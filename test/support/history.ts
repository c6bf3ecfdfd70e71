import { defaultPayloadConverter } from '@temporalio/common';

export async function events(handle) {
  return (await handle.fetchHistory()).events;
}

/** The labels that Temporal's Web UI shows on activities and timers, in order. */
export async function summaries(handle) {
  return (await events(handle)).flatMap(({ userMetadata, timerCanceledEventAttributes }) =>
    userMetadata?.summary && !timerCanceledEventAttributes
      ? [defaultPayloadConverter.fromPayload(userMetadata.summary)]
      : [],
  );
}

/** All the text in a value, with payloads decoded. */
export function allText(value) {
  if (value instanceof Uint8Array) return Buffer.from(value).toString();
  return typeof value === 'object' && value !== null ? Object.values(value).map(allText).join(' ') : String(value);
}
