import type { ItemType } from '../definitions/model.js';
import { processKey } from '../definitions/plan.js';
import { itemContext } from '../engine/functions/context.js';
import { loadFunctions } from '../engine/functions/module.js';
import { FunctionRegistry } from '../engine/functions/registry.js';
import { readResult } from '../engine/functions/result.js';
import { MODES } from '../engine/functions/types.js';
import { readItemTypes, readPeople } from '../simulator/files.js';
import { createItem } from '../simulator/item.js';
import { People } from '../simulator/people.js';
import { Simulation } from '../simulator/simulation.js';
import { chooseProcess, prepare, type Subject, scopeOf, usersTypes } from '../simulator/subject.js';
import type { LaunchOptions, TestKitOptions } from './api.js';
import { Caller } from './caller.js';
import { TestItem } from './item.js';
import { StandIns } from './stand-ins.js';

export interface TestKit {
  /** Starts an item of its own, and runs it until it waits or ends. */
  launch(options?: LaunchOptions): Promise<TestItem>;
}

/** Reads and checks the definitions. Do it once for a file of tests: launches share nothing that changes. */
export async function createTestKit(shared: TestKitOptions): Promise<TestKit> {
  const { files, sources, encoding, functions, users } = shared ?? {};
  const itemTypes = await readItemTypes({ files, sources, encoding });
  const registry = new FunctionRegistry(typeof functions === 'string' ? await loadFunctions(functions) : functions);
  const people = typeof users === 'string' ? await readPeople(users, encoding) : new People(users);
  const subjects = new Map<string, Subject>();
  let launches = 0;

  async function select(itemType: string, options: LaunchOptions, caller: Caller): Promise<string | undefined> {
    const item = createItem(scopeOf(itemTypes, itemType), people, options);
    if (!item.selector) return undefined;
    const attempt = await caller.callSelector(item, itemContext(item, { key: 'select' }));
    if ('error' in attempt) throw attempt.error;
    const answer = readResult(attempt.value, item.settings.timeZone);
    return answer.status === 'COMPLETE' ? answer.result : undefined;
  }

  return {
    async launch(own = {}) {
      const settings = { ...shared.settings, ...own.settings };
      const options = { ...shared, itemKey: String(++launches), ...own, settings };
      const standIns = new StandIns(itemTypes, { ...shared.standIns, ...own.standIns });
      const caller = new Caller(registry, standIns, people, options);

      const itemType = own.itemType ?? onlyItemType(itemTypes);
      const process = own.process ?? (itemType && (await select(itemType, options, caller)));
      const root = chooseProcess(itemType ? [scopeOf(itemTypes, itemType).own] : itemTypes, process);
      const subject = subjects.get(processKey(root)) ?? (await prepare(itemTypes, root));
      subjects.set(processKey(root), subject);

      const simulation = new Simulation(subject, { ...options, people, modes: MODES });
      await caller.serve(simulation);
      return new TestItem(simulation, caller);
    },
  };
}

function onlyItemType(itemTypes: readonly ItemType[]): string | undefined {
  const [first, second] = usersTypes(itemTypes);
  return second ? undefined : first?.name;
}
