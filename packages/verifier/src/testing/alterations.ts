export interface Alteration {
  /** Such as `votes.0.voter`. */
  path: string;
  how: string;
  document: unknown;
}

/** Every way to change one field of a document: removed, made null or of another type, or slightly off. */
export function* alterations(value: unknown, path: readonly string[] = []): Generator<Alteration> {
  const here = path.join('.');
  for (const [how, document] of replacementsOf(value)) yield { path: here, how, document };
  if (typeof value !== 'object' || value === null) return;

  for (const [key, member] of Object.entries(value)) {
    const without = Array.isArray(value) ? value.toSpliced(Number(key), 1) : { ...value, [key]: undefined };
    yield { path: [...path, key].join('.'), how: 'removed', document: without };
    for (const inner of alterations(member, [...path, key])) {
      const document = Array.isArray(value)
        ? value.with(Number(key), inner.document)
        : { ...value, [key]: inner.document };
      yield { ...inner, document };
    }
  }
}

function replacementsOf(value: unknown): [how: string, replacement: unknown][] {
  if (value === null) return [['set', 'x']];
  const blunt: [string, unknown][] = [
    ['null', null],
    ['retyped', typeof value === 'string' ? 7 : 'x'],
  ];
  if (typeof value === 'string') {
    const capitals: typeof blunt =
      value === value.toUpperCase() ? [] : [['capitalised', value.toUpperCase()]];
    return [...blunt, ['changed', nudged(value)], ...capitals];
  }
  if (typeof value === 'number') return [...blunt, ['changed', value + 1]];
  if (typeof value === 'boolean') return [...blunt, ['changed', !value]];
  if (Array.isArray(value)) return [...blunt, ['extended', [...value, value[0] ?? 'x']]];
  return [...blunt, ['extended', Object.assign({ extra: 1 }, value)]];
}

/** Changes a late digit or letter, so that an id, a digest, a time or base64 mostly keeps its form. */
function nudged(text: string): string {
  const at = text.search(/[0-9a-zA-Z](?=(?:[^0-9a-zA-Z]*[0-9a-zA-Z]){2}[^0-9a-zA-Z]*$)/);
  return at < 0 ? `${text}x` : text.slice(0, at) + (text[at] === '1' ? '2' : '1') + text.slice(at + 1);
}
