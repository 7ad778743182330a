import type { EventNamed, Execution, Request } from './request.ts';

export function evolveExecution(
  { executions }: Request,
  event: EventNamed<'applying' | 'lapsed' | 'completed' | 'failed' | 'corrected'>,
  at: number,
): Partial<Request> {
  const id = event.data.executionId;
  const amended = (changes: (execution: Execution) => Partial<Execution>): Execution[] =>
    executions.map((execution) =>
      execution.id === id ? { ...execution, ...changes(execution) } : execution,
    );

  switch (event.verb) {
    case 'applying': {
      const { attempt, executor, leaseId, fencingToken } = event.data;
      const running = { finishedAt: null, outcome: null, result: null, rolledBack: false, corrections: [] };
      const started = { id, attempt, executor, leaseId, fencingToken, startedAt: at, ...running };
      return { state: 'applying', executions: [...executions, started] };
    }
    case 'lapsed':
      return { executions: amended(() => ({ outcome: 'unknown', finishedAt: at })) };
    case 'completed':
    case 'failed': {
      const { outcome, rolledBack } = event.data;
      const reported = { outcome, rolledBack, result: event.body.result, finishedAt: at };
      // An `unknown` outcome is never written over: what really happened stands beside it.
      return { state: event.verb, executions: amended((execution) => (execution.outcome ? {} : reported)) };
    }
    case 'corrected': {
      const { outcome, by, reason } = event.data;
      const correction = { outcome, by, reason, at };
      return { executions: amended(({ corrections }) => ({ corrections: [...corrections, correction] })) };
    }
  }
}
