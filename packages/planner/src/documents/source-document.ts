import { type FieldError, fieldPath, type Json, type Refusal, refuse } from '@countersign/contracts';
import { isMap, isScalar, isSeq, type ParsedNode, type Scalar } from 'yaml';
import type { Fault } from './fault.ts';
import { type Flaw, parseSyntax } from './syntax.ts';
import { keyText, ValueReader } from './value-reader.ts';

const mostErrors = 100;

/** YAML or JSON text, its value, and the means to say where in the text a fault lies. */
export class SourceDocument {
  /** Without a byte-order mark, and with one kind of line ending. */
  readonly text: string;
  /** Undefined when the text could not be parsed. */
  readonly value: Json | undefined;
  private readonly root: ParsedNode | null;
  private readonly flaws: Flaw[];

  constructor(text: string) {
    this.text = text.replace(/^\uFEFF/, '').replaceAll(/\r\n?/g, '\n');
    const { root, flaws } = parseSyntax(this.text);
    const reader = new ValueReader();
    this.root = root;
    const value = flaws.length === 0 ? reader.read(root) : undefined;
    this.value = reader.isBomb ? undefined : value;
    this.flaws = [...flaws, ...reader.flaws];

    // Comments are kept with the text, so they too must be fit to store.
    const offset = this.text.search(/[\0\p{Surrogate}]/u);
    if (offset !== -1 && this.flaws.length === 0) {
      this.flaws.push({ field: '', message: 'holds a NUL character or a lone surrogate', offset });
    }
  }

  get isSound(): boolean {
    return this.flaws.length === 0;
  }

  /** The text's own flaws and some faults in its value, in the order of their lines. */
  locate(faults: readonly Fault[]): FieldError[] {
    // A value that could not be read is null, and what a schema says of that is noise.
    const unread = new Set(this.flaws.map(({ field }) => field));
    const located = faults
      .slice(0, mostErrors)
      .map((fault) => ({
        field: fieldPath(fault.path),
        message: fault.message,
        offset: this.offsetOf(fault),
      }))
      .filter(({ field }) => !unread.has(field));
    return [...this.flaws, ...located]
      .toSorted((first, second) => first.offset - second.offset)
      .slice(0, mostErrors)
      .map(({ field, message, offset }) => {
        const lines = this.text.slice(0, offset).split('\n');
        return { field, message, line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
      });
  }

  refusal(faults: readonly Fault[]): Refusal<'validation'> {
    const errors = this.locate(faults);
    const causes = errors
      .slice(0, 1)
      .map(
        ({ field, message, line, column }) =>
          `Line ${line}, column ${column}: ${field || 'the document'} ${message}`,
      );
    const more = errors.length > 1 ? ` (and ${errors.length - 1} more)` : '';
    return refuse('validation', `${causes.join()}${more}`.replace(/(?<!\?)$/, '.'), { errors });
  }

  /** A field that is missing is placed at the nearest thing that holds it. */
  private offsetOf({ path, at }: Fault): number {
    let node = this.root;
    for (const [depth, step] of path.entries()) {
      const pair = isMap(node) ? node.items.find(({ key }) => keyText(key) === step) : undefined;
      if (pair && at === 'key' && depth === path.length - 1) return pair.key.range[0];
      const child = isSeq(node) ? node.items[Number(step)] : (pair?.value ?? pair?.key);
      if (!child) break;
      node = child;
    }
    return isScalar(node) && typeof at === 'number' ? this.offsetWithin(node, at) : (node?.range[0] ?? 0);
  }

  /** Folding and indentation change only white space, so the nth visible character is the same in both. */
  private offsetWithin({ range: [start, end], source, type }: Scalar.Parsed, offset: number): number {
    const written = this.text.slice(start, end);
    const opening = type === 'PLAIN' ? 0 : type?.startsWith('QUOTE') ? 1 : written.indexOf('\n');
    const visible = source.slice(0, offset).replaceAll(/\s/g, '').length;
    const found = written.slice(opening).matchAll(/\S/g).drop(visible).next().value;
    return found ? start + opening + found.index : start;
  }
}
