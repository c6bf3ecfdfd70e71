async function step({ db, itemKey, label, attributes }) {
  await db.query('insert into trace (item_key, entry) values ($1, $2)', [itemKey, label]);
  attributes.set('STEPS', Number(attributes.get('STEPS')) + 1);
}

export default { step };
