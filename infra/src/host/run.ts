import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

/** Runs a command to its end, without a shell. A failure's message carries what the command said. */
export const run: typeof execFile.__promisify__ = promisify(execFile);
