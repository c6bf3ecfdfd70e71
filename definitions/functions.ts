import { defineFunctions, type FunctionContext } from 'routeslip';

// `db` is the step's own transaction, so each of these writes happens exactly once.
// `cancel` undoes `run` when an administrator retries, skips or rewinds the node.

async function setFundsReserved({ db, itemKey }: FunctionContext, reserved: boolean): Promise<void> {
  await db.query('update purchasing.requisition set funds_reserved = $2 where key = $1', [itemKey, reserved]);
}

export default defineFunctions({
  'requisition.record': {
    async run({ db, itemKey, attributes }) {
      await db.query('insert into purchasing.requisition (key, description, amount) values ($1, $2, $3)', [
        itemKey,
        attributes.get('DESCRIPTION'),
        attributes.get('AMOUNT'),
      ]);
    },
    async cancel({ db, itemKey, attributes }) {
      await db.query('delete from purchasing.requisition where key = $1', [itemKey]);
      attributes.set('APPROVER', null);
    },
  },

  'requisition.reserveFunds': {
    run: (context) => setFundsReserved(context, true),
    cancel: (context) => setFundsReserved(context, false),
  },

  'requisition.releaseFunds': {
    run: (context) => setFundsReserved(context, false),
    cancel: (context) => setFundsReserved(context, true),
  },

  'requisition.findApprover': async ({ attributes, wf }) => {
    const last = String(attributes.get('APPROVER') ?? attributes.get('REQUESTER'));
    const manager = (await wf.directory.getRoleInfo({ role: last }))?.manager;
    if (!manager) return 'N';
    attributes.set('APPROVER', manager);
    return 'Y';
  },

  'requisition.checkAuthority': async ({ db, attributes }) => {
    const { rowCount } = await db.query('select from purchasing.approval_limit where approver = $1 and amount >= $2', [
      attributes.get('APPROVER'),
      attributes.get('AMOUNT'),
    ]);
    return rowCount ? 'Y' : 'N';
  },

  'requisition.placeOrder': {
    async run({ db, itemKey, attributes }) {
      const { rows } = await db.query<{ order_number: string }>(
        "update purchasing.requisition set order_number = nextval('purchasing.order_number') where key = $1 returning order_number",
        [itemKey],
      );
      attributes.set('ORDER_NUMBER', rows[0]?.order_number);
    },
    async cancel({ db, itemKey }) {
      await db.query('update purchasing.requisition set order_number = null where key = $1', [itemKey]);
    },
  },
});
