import { Refusal, type RefusalCode, type RequestView } from '@countersign/contracts';
import {
  byKey,
  type Context,
  Database,
  Directory,
  GroupCommit,
  GroupRead,
  internalContext,
  newId,
  Sealer,
  type Transaction,
} from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { maySee, notFound } from '../domain/access.ts';
import { advance } from '../domain/advance.ts';
import type { Event, Request } from '../domain/request.ts';
import type { Viewer } from '../view/viewer.ts';
import { Backlog } from './backlog.ts';
import { Desk } from './desk.ts';
import { readHeads } from './heads.ts';
import { RequestMetrics } from './request-metrics.ts';
import { Scope } from './scope.ts';
import { Streams } from './streams.ts';
import { Workspace } from './workspace.ts';

/** It may be run again, after a deadlock or in a split batch, so it changes nothing but its desk. */
export type Work<Result> = (desk: Desk) => Result;

export type Found = { request: Request; viewer: Viewer } | Refusal<'not-found'>;

interface Command<Result = unknown> {
  readonly context: Context;
  /** The requests to lock. */
  readonly ids: readonly string[];
  readonly work: Work<Result>;
  /** A time that has certainly come, whatever the database's clock says. */
  readonly notBefore?: number;
}

/** The only way to a request. Whatever it hands out is up to date with the clock and the directory. */
@Injectable()
export class RequestStore {
  private readonly streams = new Streams();
  private readonly commits: GroupCommit<Command, unknown>;
  private readonly reads: GroupRead<readonly string[], { requests: Request[]; now: number }>;

  constructor(
    database: Database,
    private readonly directory: Directory,
    private readonly sealer: Sealer,
    private readonly backlog: Backlog,
    private readonly metrics: RequestMetrics,
  ) {
    this.commits = new GroupCommit(
      database,
      async (tx, entries) => {
        const commands = entries.map(({ command }) => command);
        const results = await this.run(tx, commands, true);
        return entries.map((entry, at) =>
          results[at] instanceof Refusal ? results[at] : entry.answer(results[at]),
        );
      },
      byKey,
    );
    this.reads = new GroupRead(
      database,
      async (tx, lists) => {
        const streams = await this.streams.load(tx, await readHeads(tx, lists.flat()));
        await tx.begun;
        const now = tx.now.getTime();
        return lists.map((ids) => ({ requests: ids.flatMap((id) => streams.get(id)?.request ?? []), now }));
      },
      byKey,
    );
  }

  async scopeOf(context: Context): Promise<Scope> {
    return new Scope(context, await this.directory.of(context), this.sealer);
  }

  /** Runs work on some requests, all or none, in a commit shared with concurrent commands. */
  async change<Result>(
    context: Context,
    ids: readonly string[],
    work: Work<Result>,
    notBefore?: number,
  ): Promise<Result> {
    // If the directory has to be fetched, or cannot be, that is best found out before any lock is held.
    await this.directory.of(context);
    return (await this.commits.submit(context, { context, ids, work, notBefore })) as Result;
  }

  /** The usual command: decide on one request, and answer with how it stands afterwards. */
  changeOne<Code extends RefusalCode>(
    context: Context,
    id: string,
    decide: (request: Request, desk: Desk) => readonly Event[] | Refusal<Code>,
  ): Promise<RequestView | Refusal<NoInfer<Code> | 'not-found'>> {
    return this.change(context, [id], (desk) => {
      const request = desk.find(id);
      if (request instanceof Refusal) return request;
      const events = decide(request, desk);
      return events instanceof Refusal ? events : desk.view(desk.apply(request, events));
    });
  }

  /** As `change` for each command, in a transaction of the caller's own, who also records their answers. */
  changeWithin<Result>(tx: Transaction, commands: readonly Command<Result>[]): Promise<Result[]> {
    return this.run(tx, commands) as Promise<Result[]>;
  }

  /** Those of some requests that the caller may see, in the order asked for. */
  async read(context: Context, ids: readonly string[]): Promise<{ requests: Request[]; viewer: Viewer }> {
    const [scope, stored] = await Promise.all([this.scopeOf(context), this.reads.load(context, ids)]);
    const viewer = scope.viewerAt(stored.now);
    // What has fallen due is committed before it is shown, so that a late timer misleads nobody.
    const isDue = (request: Request): boolean => advance(request, viewer.world).recorded.length > 0;
    const due = stored.requests.filter(isDue).map(({ id }) => id);
    const advanced = due.length > 0 ? await this.catchUp(context, due) : [];
    const requests = stored.requests
      .map((request) => advanced.find(({ id }) => id === request.id) ?? request)
      .filter((request) => maySee(request, context.caller, viewer.world));
    return { requests, viewer };
  }

  async readOne(context: Context, id: string): Promise<Found> {
    const { requests, viewer } = await this.read(context, [id]);
    const [request] = requests;
    return request ? { request, viewer } : notFound(id);
  }

  /** Commits whatever the clock and the directory have done to some requests. */
  catchUp({ tenantId, trace }: Context, ids: readonly string[], notBefore?: number): Promise<Request[]> {
    const found = (desk: Desk): Request[] =>
      ids.map((id) => desk.find(id)).filter((request): request is Request => !(request instanceof Refusal));
    return this.change(internalContext(tenantId, trace), ids, found, notBefore);
  }

  private async run(tx: Transaction, commands: readonly Command[], isLastWork = false): Promise<unknown[]> {
    const workspace = new Workspace(tx, this.streams, isLastWork);
    await workspace.lock([...new Set(commands.flatMap(({ ids }) => ids))]);
    await tx.begun;

    // Read under the locks, so that a key or a role that was withdrawn during the wait for them decides nothing.
    const people = await this.directory.of(tx);
    const now = tx.now.getTime();
    const results = commands.map((command) =>
      runCommand(workspace, command, new Scope(command.context, people, this.sealer), now),
    );
    await workspace.save({ now, people, newId });
    tx.afterCommit(() => {
      this.backlog.adjust(tx.tenantId, workspace.pendingGained);
      this.metrics.count(workspace.written);
    });
    return results;
  }
}

/** What had fallen due is kept even when the command is then refused, as a late vote is. */
function runCommand(
  workspace: Workspace,
  { ids, work, notBefore = 0 }: Command,
  scope: Scope,
  clock: number,
): unknown {
  const requests = [...new Set(ids)].flatMap((id) => workspace.get(id) ?? []);
  // A transaction may have waited for its locks, and a request's time never runs backwards.
  const now = Math.max(clock, notBefore, ...requests.map(({ updatedAt }) => updatedAt));
  const desk = new Desk(workspace, scope, now);
  const system = internalContext(scope.context.tenantId, scope.context.trace);
  for (const request of requests) workspace.record(advance(request, desk.world), system);

  const result = work(desk);
  if (!(result instanceof Refusal)) desk.keep();
  return result;
}
