/** Controls, direction overrides and other invisible marks. Joiners stay, since scripts and emoji need them. */
const unsafe = /[[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]--\p{Join_Control}]/gv;

/** Makes one line safe to show, whoever wrote it. The escapes are JSON's, so a line of JSON keeps its value. */
export function escapeForTerminal(line: string): string {
  return line.replaceAll(unsafe, (character) =>
    character
      .split('')
      .map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
      .join(''),
  );
}

/** The one way out to the terminal, so that no text can move the cursor or pass for another line. */
export function print(stream: NodeJS.WritableStream, lines: readonly string[]): void {
  stream.write(lines.map((line) => `${escapeForTerminal(line)}\n`).join(''));
}

export function jsonLines(value: unknown): string[] {
  return JSON.stringify(value, null, 2).split('\n');
}
