import { delegationEvents, type EventOf, keyEvents, principalEvents, Refusal } from '@countersign/contracts';
import { type Batch, Consumes, type Context, Database, Directory } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { discountEarlier } from '../domain/departures.ts';
import type { Desk } from '../store/desk.ts';
import { RequestStore } from '../store/request-store.ts';

const requestsAtOnce = 100;
const bearsOnVotes = new Set(['active', 'roles', 'kind', 'manager']);

@Controller()
export class OnDirectoryChanged {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly store: RequestStore,
  ) {}

  /** Counts again each pending request that a changed person has a seat or a vote in. */
  @Consumes({ name: 'principals', events: [principalEvents.updated] })
  async principalsChanged(batch: Batch<typeof principalEvents.updated>): Promise<void> {
    const events = batch.events.filter(({ data }) => data.changed.some((field) => bearsOnVotes.has(field)));
    if (events.length === 0) return;
    await this.keepUpWith(batch, events);

    const departures = events.filter(({ data }) => !data.active || data.rolesLost.length > 0);
    for (const ids of await this.pendingWith(
      batch,
      events.map(({ subject }) => subject),
    )) {
      await this.store.change(batch, ids, (desk) => {
        for (const id of ids) for (const departure of departures) discount(desk, id, departure);
      });
    }
  }

  /** A read or a vote would discount its approvals too, but their stages should ask again without one. */
  @Consumes({ name: 'keys', events: [keyEvents.revoked] })
  async keysRevoked(batch: Batch<typeof keyEvents.revoked>): Promise<void> {
    await this.keepUpWith(batch, batch.events);
    const holders = batch.events.map(({ data }) => data.principalId);
    for (const ids of await this.pendingWith(batch, holders)) await this.store.catchUp(batch, ids);
  }

  /** Someone who has lost a role may yet name a delegate, and so give their seat an heir. */
  @Consumes({ name: 'delegations', events: [delegationEvents.created] })
  async delegated(batch: Batch<typeof delegationEvents.created>): Promise<void> {
    const delegators = batch.events.map(({ data }) => data.delegator);
    for (const ids of await this.pendingWith(batch, delegators)) await this.store.catchUp(batch, ids);
  }

  /** An event can outrun the notice that would have refreshed this replica's directory. */
  private async keepUpWith(
    context: Context,
    events: readonly { data: { directoryVersion: number } }[],
  ): Promise<void> {
    const { version } = await this.directory.of(context);
    if (events.some(({ data }) => data.directoryVersion > version))
      await this.directory.announceChange(context.tenantId);
  }

  /** Their ids, in lots small enough that no vote waits long behind one. */
  private async pendingWith(context: Context, people: readonly string[]): Promise<string[][]> {
    const rows = await this.database.read(context, (tx) =>
      tx.query<{ id: string }>(
        `select id from voting.requests
         where tenant_id = $1 and state = 'pending' and (approvers && $2 or voters && $2) order by id`,
        [tx.tenantId, people],
      ),
    );
    const ids = rows.map(({ id }) => id);
    return [...Map.groupBy(ids, (_, index) => Math.floor(index / requestsAtOnce)).values()];
  }
}

function discount(
  desk: Desk,
  id: string,
  { subject, time, data }: EventOf<typeof principalEvents.updated>,
): void {
  const request = desk.find(id);
  if (request instanceof Refusal) return;
  const events = discountEarlier(
    request,
    { person: subject, active: data.active, roles: data.roles },
    Date.parse(time),
  );
  if (events.length > 0) desk.apply(request, events);
}
