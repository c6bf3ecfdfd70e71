import { condition, defineSignal, proxyActivities, setHandler } from '@temporalio/workflow';
import { AFTER, BEFORE } from './work.js';

export interface Activities {
  step(key: string, name: string): Promise<void>;
  ask(key: string): Promise<void>;
}

const { step, ask } = proxyActivities<Activities>({ startToCloseTimeout: '1 minute' });

export async function approval(key: string): Promise<string | undefined> {
  let answer: string | undefined;
  setHandler(defineSignal<[string]>('answer'), (given) => {
    answer = given;
  });
  for (const name of BEFORE) await step(key, name);
  await ask(key);
  await condition(() => answer !== undefined);
  for (const name of AFTER) await step(key, name);
  return answer;
}
