-- The sample's own tables. `routeslip dev` runs this file at each start, so it must bear repeating.
create schema if not exists purchasing;

create table if not exists purchasing.approval_limit (
  approver text primary key,
  amount numeric not null
);

insert into purchasing.approval_limit
values ('TEAM_LEAD', 1000), ('DEPARTMENT_HEAD', 10000), ('FINANCE_DIRECTOR', 250000)
on conflict do nothing;

create table if not exists purchasing.requisition (
  key text primary key,
  description text,
  amount numeric not null check (amount > 0),
  funds_reserved boolean not null default false,
  order_number bigint unique
);

create sequence if not exists purchasing.order_number start 5001;
