// The protected side of an execution: a ledger that pays out only what was approved, and only once.
import type { Content, TokenCheck } from '@countersign/contracts';
import { digestOf } from '@countersign/proofs';
import type { Pool } from 'pg';

/** What an executor presents. The ledger believes none of it. */
export interface Order {
  account: string;
  content: Content;
  fencingToken: number;
}

/** Asks Countersign, with the ledger's own token, whether the order is an approval that is running now. */
export async function authorise(countersign: { url: string; token: string }, order: Order): Promise<void> {
  const query = new URLSearchParams({
    type: 'account',
    id: order.account,
    fencingToken: `${order.fencingToken}`,
  });
  const response = await fetch(`${countersign.url}/api/v1/locks/check?${query.toString()}`, {
    headers: { authorization: `Bearer ${countersign.token}` },
  });
  if (!response.ok) throw new Error(`The token could not be checked: HTTP ${response.status}`);

  const { current, mode, request } = (await response.json()) as TokenCheck;
  if (!current || mode !== 'exclusive') throw new Error('The token does not hold this account');
  if (request?.action !== 'accounts.withdraw') throw new Error('No withdrawal was approved');
  if (request.digest !== digestOf(order.content)) throw new Error('This is not what was approved');
}

/** The lease may lapse after `authorise`, so the write itself compares tokens, under the row's lock. */
export async function withdraw(database: Pool, { account, content, fencingToken }: Order): Promise<void> {
  const { rowCount } = await database.query(
    `with fenced as (select from accounts where id = $1 and fence <= $2 for update),
       first_time as (insert into withdrawals select $3 from fenced on conflict do nothing returning 1)
     update accounts set fence = $2, balance = balance - $4::bigint * (select count(*) from first_time)
     where id = $1 and fence <= $2`,
    [account, fencingToken, content.request, content.payload.amount],
  );
  if (rowCount === 0) throw new Error('There is no such account, or a later lease has written to it');
}
