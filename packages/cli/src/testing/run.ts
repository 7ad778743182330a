import { Command } from 'commander';
import { vi } from 'vitest';
import { addClientCommands } from '../index.ts';

export interface Ran {
  code: number | string;
  stdout: string;
  stderr: string;
}

/** Runs a command in this process, and gives what a shell would have seen. */
export async function run(...words: string[]): Promise<Ran> {
  const program = new Command().exitOverride();
  addClientCommands(program);
  const spies = [process.stdout, process.stderr].map((stream) =>
    vi.spyOn(stream, 'write').mockReturnValue(true),
  );
  try {
    await program.parseAsync(words, { from: 'user' });
    const [stdout = '', stderr = ''] = spies.map((spy) =>
      spy.mock.calls.map(([text]) => String(text)).join(''),
    );
    return { code: process.exitCode ?? 0, stdout, stderr };
  } finally {
    for (const spy of spies) spy.mockRestore();
    process.exitCode = undefined;
  }
}
