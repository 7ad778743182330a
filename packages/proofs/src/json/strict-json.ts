import { fieldPath, type Json, limits, type Refusal, refuse } from '@countersign/contracts';
import { survivesDouble } from './exact-number.ts';

/**
 * Reads JSON that means the same to every reader, and refuses the rest by its place: a duplicate key, a number
 * that a double would change, a NUL, a lone surrogate, or nesting past `mostDepth`.
 */
export function parseStrictJson(
  text: string,
  mostDepth: number = limits.nestingDepth,
): Json | Refusal<'validation'> {
  try {
    new Checker(text, mostDepth).document();
  } catch (error) {
    if (error instanceof Flaw) return error.refusalIn(text);
    throw error;
  }
  // The engine builds values faster than a parser here could, and keeps `__proto__` as an ordinary key.
  return JSON.parse(text);
}

class Flaw extends Error {
  readonly field: string;
  readonly offset: number;

  constructor(field: string, message: string, offset: number) {
    super(message);
    this.field = field;
    this.offset = offset;
  }

  refusalIn(text: string): Refusal<'validation'> {
    const lines = text.slice(0, this.offset).split(/\r\n?|\n/);
    const line = lines.length;
    const column = (lines.at(-1)?.length ?? 0) + 1;
    const { field, message } = this;
    return refuse('validation', `${field || 'The input'} ${message} (line ${line}, column ${column}).`, {
      errors: [{ field, message, line, column }],
    });
  }
}

const numberToken = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?/y;
const wordToken = /true|false|null/y;
const escapeToken = /\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})/y;
/** Characters that stand for themselves in a string: all but a control character, `"` and `\`. */
const plainRun = /[ !#-[\]-\uffff]*/y;
const longestShown = 40;

/** Walks the text once, without building values, and throws the first flaw. */
class Checker {
  private readonly text: string;
  private readonly mostDepth: number;
  private readonly path: (string | number)[] = [];
  private offset = 0;

  constructor(text: string, mostDepth: number) {
    this.text = text;
    this.mostDepth = mostDepth;
  }

  document(): void {
    this.value();
    if (this.peek() !== undefined) throw this.expected('the end');
  }

  private value(): void {
    const next = this.peek();
    const start = this.offset;
    if (next === '"') this.checkText(this.string(), 'holds', start);
    else if (next === '{') this.object();
    else if (next === '[') this.array();
    else if (this.match(numberToken)) this.checkNumber(this.text.slice(start, this.offset), start);
    else if (!this.match(wordToken)) throw this.expected('a value');
  }

  private object(): void {
    this.open();
    if (this.take('}')) return;
    const keys = new Set<string>();
    do {
      if (this.peek() !== '"') throw this.expected('a key in double quotes');
      const start = this.offset;
      const key = this.string();
      this.checkText(key, 'has a key that holds', start);
      this.path.push(key);
      if (keys.has(key)) throw this.flaw('is a duplicate key', start);
      keys.add(key);
      if (!this.take(':')) throw this.expected('":"');
      this.value();
      this.path.pop();
    } while (this.take(','));
    if (!this.take('}')) throw this.expected('"," or "}"');
  }

  private array(): void {
    this.open();
    if (this.take(']')) return;
    let index = 0;
    do {
      this.path.push(index++);
      this.value();
      this.path.pop();
    } while (this.take(','));
    if (!this.take(']')) throw this.expected('"," or "]"');
  }

  private open(): void {
    if (this.path.length >= this.mostDepth) {
      throw this.flaw(`is nested more than ${this.mostDepth} deep`, this.offset);
    }
    this.offset += 1;
  }

  private string(): string {
    const start = this.offset++;
    let escaped = false;
    for (this.match(plainRun); this.text[this.offset] !== '"'; this.match(plainRun)) {
      const next = this.text[this.offset];
      if (next === '\0') throw this.flaw('holds a NUL character', this.offset);
      if (!this.match(escapeToken)) throw this.expected(next === '\\' ? 'a valid escape' : 'a closing quote');
      escaped = true;
    }
    const end = this.offset++;
    return escaped ? JSON.parse(this.text.slice(start, end + 1)) : this.text.slice(start + 1, end);
  }

  private checkText(text: string, verb: string, offset: number): void {
    if (text.includes('\0')) throw this.flaw(`${verb} a NUL character`, offset);
    if (!text.isWellFormed()) throw this.flaw(`${verb} a lone surrogate`, offset);
  }

  private checkNumber(literal: string, offset: number): void {
    if (survivesDouble(literal)) return;
    const shown = literal.length > longestShown ? `${literal.slice(0, longestShown)}…` : literal;
    throw this.flaw(`is ${shown}, a number that a double would change; send it as text`, offset);
  }

  /** The next character after any white space. */
  private peek(): string | undefined {
    let next = this.text[this.offset];
    while (next === ' ' || next === '\n' || next === '\r' || next === '\t') next = this.text[++this.offset];
    return next;
  }

  private take(character: string): boolean {
    if (this.peek() !== character) return false;
    this.offset += 1;
    return true;
  }

  private match(token: RegExp): boolean {
    token.lastIndex = this.offset;
    if (!token.test(this.text)) return false;
    this.offset = token.lastIndex;
    return true;
  }

  private flaw(message: string, offset: number): Flaw {
    return new Flaw(fieldPath(this.path), message, offset);
  }

  private expected(wanted: string): Flaw {
    const codePoint = this.text.codePointAt(this.offset);
    const found = codePoint === undefined ? 'the end' : JSON.stringify(String.fromCodePoint(codePoint));
    return this.flaw(`is not valid JSON: expected ${wanted} but found ${found}`, this.offset);
  }
}
