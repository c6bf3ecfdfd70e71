import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from 'routeslip';
import { onTestFinished } from 'vitest';
import { scratchFolder } from './scratch.js';

export const LEAVE_FILES = {
  'leave.yaml': `itemType: LEAVE
attributes:
  MANAGER: { type: role }
messages:
  ASK: { subject: Approve <b>leave</b>?, result: WFSTD_APPROVAL }
processes:
  MAIN:
    result: WFSTD_APPROVAL
    nodes:
      FIND_MANAGER: { start: true, function: leave.findManager, next: ASK }
      ASK: { message: ASK, performer: { attribute: MANAGER }, on: { APPROVED: GRANTED, REJECTED: REFUSED } }
      GRANTED: { end: APPROVED }
      REFUSED: { end: REJECTED }
`,
  'functions.ts': `import { manager } from './manager.js';
export default {
  'leave.findManager': async ({ attributes, db, itemKey }) => {
    await db.query('insert into leave_request (key) values ($1)', [itemKey]);
    attributes.set('MANAGER', manager);
  },
};
`,
  'manager.ts': "export const manager: string = 'MANAGER';\n",
  'setup.sql': 'create table if not exists leave_request (key text primary key);\n',
  'users.csv': 'name,display_name,email,roles\nMANAGER,Manager,manager@example.com,\n',
};

/** A project with a small process in `definitions`. Its stack leaves the usual ports to other tests. */
export function leaveProject({ usualPorts = false } = {}) {
  const folder = scratchFolder();
  const write = (name: string, text: string) => writeFileSync(join(folder, 'definitions', name), text);
  mkdirSync(join(folder, 'definitions'));
  for (const [name, text] of Object.entries(LEAVE_FILES)) write(name, text);
  if (!usualPorts) {
    const anyPorts = { page: 0, postgres: 0, temporal: 0, temporalUi: 0, smtp: 0 };
    mkdirSync(join(folder, '.routeslip'));
    writeFileSync(join(folder, '.routeslip/ports.json'), JSON.stringify(anyPorts));
  }
  return { folder, write };
}

export async function leaveClient({ DATABASE_URL }: { DATABASE_URL: string }) {
  const wf = await connect({ databaseUrl: DATABASE_URL });
  onTestFinished(() => wf.close());
  return {
    /** Resolves with the notification that the request waits at. */
    async ask(itemKey: string, user = 'MANAGER') {
      await wf.engine.launchProcess({ itemType: 'LEAVE', itemKey });
      await wf.engine.settled({ itemType: 'LEAVE', itemKey });
      return (await wf.notifications.worklist({ user })).find((entry) => entry.itemKey === itemKey);
    },
    async approve(itemKey: string) {
      const open = (await wf.notifications.worklist({ user: 'MANAGER' })).find((entry) => entry.itemKey === itemKey);
      await wf.notifications.respond({ nid: Number(open?.nid), responder: 'MANAGER', result: 'APPROVED' });
      return (await wf.engine.settled({ itemType: 'LEAVE', itemKey })).result;
    },
  };
}
