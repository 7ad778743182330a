import { Refusal, refuse } from '@countersign/contracts';
import { type Context, Database } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import type { Execution, Request } from '../domain/request.ts';
import { RequestStore } from '../store/request-store.ts';
import type { Viewer } from '../view/viewer.ts';
import { type ExecutionState, findState } from './states.ts';

export interface FoundExecution {
  execution: Execution;
  state: ExecutionState;
  request: Request;
  viewer: Viewer;
}

@Injectable()
export class ExecutionFinder {
  constructor(
    private readonly database: Database,
    private readonly store: RequestStore,
  ) {}

  /** An execution exists for those who may see its request. */
  async find(context: Context, id: string): Promise<FoundExecution | Refusal<'not-found'>> {
    const state = await this.database.read(context, (tx) => findState(tx, id));
    const found = state && (await this.store.readOne(context, state.requestId));
    if (found && !(found instanceof Refusal)) {
      const execution = found.request.executions.find((each) => each.id === id);
      if (execution) return { ...found, execution, state };
    }
    return refuse('not-found', `There is no execution ${id}.`);
  }
}
