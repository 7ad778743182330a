/** The limits that the API states. Input past one is refused before any work is done. */
export const limits = {
  bodyBytes: 256 * 1024,
  nestingDepth: 32,
  resourcesPerRequest: 100,
  stagesPerPolicy: 50,
  peoplePerStage: 500,
  itemsPerBatch: 100,
  waitersPerResource: 1000,
  waitMs: 60_000,
  itemsPerPage: 200,
  leavesPerPage: 1000,
  idempotencyKeyLength: 255,
  idempotencyMs: 24 * 3_600_000,
} as const;
