import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'vitest';

/** One folder of public conformance data. */
export interface Vectors {
  list(folder: string): string[];
  read(file: string): string;
}

/**
 * Declares tests over the public data in `$COUNTERSIGN_TEST_VECTORS/<folder>`. The data is not part of the
 * project: where the variable is unset, the run says so and reports these tests as skipped.
 */
export function describeVectors(folder: string, declare: (vectors: Vectors) => void): void {
  const root = process.env.COUNTERSIGN_TEST_VECTORS;
  describe.runIf(root)(`the public ${folder} data`, () => {
    if (!root) {
      process.stderr.write(
        `COUNTERSIGN_TEST_VECTORS is unset, so the public ${folder} data is not checked.\n`,
      );
      return;
    }
    declare({
      list: (inner) => readdirSync(join(root, folder, inner)),
      read: (file) => readFileSync(join(root, folder, file), 'utf8'),
    });
  });
}
