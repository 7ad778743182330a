create table accounts (
  id text primary key,
  balance bigint not null,
  -- The highest fencing token that has written to this row.
  fence bigint not null default 0
);

-- One row for each approval that has been carried out, so that a retry cannot pay twice.
create table withdrawals (request_id uuid primary key);
