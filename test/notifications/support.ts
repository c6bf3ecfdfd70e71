export const PEOPLE = `name,display_name,email,roles,manager
ANN,Ann Asker,ann@example.com,TEAM,BOB
BOB,Bob Boss,bob@example.com,TEAM,CAT
CAT,Cat Chief,cat@example.com,,DAN
DAN,Dan Director,dan@example.com,,
EVE,Eve Expert,eve@example.com,TEAM,
`;

/** An item type whose node ASK has these keys. `message` adds to the attributes of its message. */
export const asking = (itemType, node, { message = '', more = '' } = {}) => `
itemType: ${itemType}
attributes:
  AMOUNT: { type: number, default: 5 }
  WHO: role
  NOTE: text
messages:
  ASK:
    subject: Approve &AMOUNT?
    body: It costs &AMOUNT.
    result: WFSTD_APPROVAL
    attributes: { NOTE: { source: respond, description: Why }, ${message} }
  TELL: { subject: Told of &AMOUNT }
  ${more}
processes:
  MAIN:
    result: WFSTD_APPROVAL
    nodes:
      ASK: { start: true, message: ASK, on: { APPROVED: YES, REJECTED: NO }, ${node} }
      YES: { end: APPROVED }
      NO: { end: REJECTED }
`;

export const codeOf = (promise) =>
  promise.then(
    () => 'accepted',
    (error) => error.code ?? error.message,
  );

export function helpers({ wf, sql }) {
  let users = 0;
  return {
    /** The action history, a few words a row. */
    story: async (nid) =>
      (await wf.notifications.getActionHistory({ nid })).map(({ action, result, from, onBehalfOf, to }) =>
        [result ?? action, from, onBehalfOf && `for ${onBehalfOf}`, to && `to ${to}`].filter(Boolean).join(' '),
      ),
    mails: async (nid) =>
      (await sql('select kind, recipient from routeslip.mail where notification_id = $1 order by id', [nid])).map(
        ({ kind, recipient }) => `${kind} ${recipient}`,
      ),
    keyOf: async (nid) =>
      (await sql('select access_key from routeslip.notification where id = $1', [nid]))[0].access_key,
    /** Users of a test's own, so that its rules and worklists touch no other test. */
    async newUsers(count) {
      const names = Array.from({ length: count }, () => `U${++users}`);
      for (const name of names) await wf.directory.createAdHocUser({ name, emailAddress: `${name}@example.com` });
      return names;
    },
  };
}
