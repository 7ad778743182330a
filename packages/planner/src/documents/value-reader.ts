import { fieldPath, type Json, limits } from '@countersign/contracts';
import { survivesDouble } from '@countersign/proofs';
import { type Alias, isAlias, isMap, isScalar, type ParsedNode, type Scalar, type YAMLMap } from 'yaml';
import type { Path } from './fault.ts';
import { type Flaw, tooDeep } from './syntax.ts';

interface Anchored {
  value: Json;
  size: number;
  height: number;
}

/** The text of a key as it was written, so that `2024` and `true` are keys like any other. */
export function keyText(key: unknown): string | undefined {
  return isScalar(key) ? key.source : undefined;
}

/** Turns YAML nodes into JSON, as strictly as a JSON body is read. */
export class ValueReader {
  readonly flaws: Flaw[] = [];
  /** Its aliases expand past the limit, and the value is not worth checking further. */
  isBomb = false;
  private readonly anchors = new Map<string, Anchored>();
  /** Roughly the length of what has been read, with each alias written out. */
  private size = 0;
  private deepest = 0;

  read(node: ParsedNode | null, path: Path = []): Json {
    if (!node) return null;
    if (isAlias(node)) return this.alias(node, path);
    const { size, deepest } = this;
    this.size += 1;
    this.deepest = path.length;
    const value = this.valueOf(node, path);
    if (node.anchor) {
      this.anchors.set(node.anchor, { value, size: this.size - size, height: this.deepest - path.length });
    }
    this.deepest = Math.max(this.deepest, deepest);
    return value;
  }

  private valueOf(node: Exclude<ParsedNode, Alias.Parsed>, path: Path): Json {
    if (isScalar(node)) return this.scalar(node, path);
    this.deepest = path.length + 1;
    if (this.deepest > limits.nestingDepth) return this.flaw(node, path, tooDeep);
    if (isMap(node)) return this.mapping(node, path);
    return node.items.map((item, index) => this.read(item, [...path, index]));
  }

  /** An alias shares its anchor's value, so a bomb is measured without being built. */
  private alias(node: Alias.Parsed, path: Path): Json {
    const anchored = this.anchors.get(node.source);
    if (!anchored) return this.flaw(node, path, 'names no earlier anchor; put a glob in quotes');
    if (this.isBomb) return null;
    this.size += anchored.size;
    this.deepest = Math.max(this.deepest, path.length + anchored.height);
    if (this.size > limits.bodyBytes) {
      this.isBomb = true;
      return this.flaw(node, path, `is an alias that takes the document past ${limits.bodyBytes / 1024} KiB`);
    }
    return this.deepest > limits.nestingDepth ? this.flaw(node, path, tooDeep) : anchored.value;
  }

  private mapping(node: YAMLMap.Parsed, path: Path): Json {
    const entries = new Map<string, Json>();
    for (const { key, value } of node.items) {
      const written = keyText(key);
      if (written === undefined) {
        this.flaw(key, path, 'has a key that is not text');
        continue;
      }
      const name = this.checkText(written, key, path);
      if (entries.has(name)) this.flaw(key, [...path, name], 'is a duplicate key');
      else entries.set(name, this.read(value, [...path, name]));
    }
    return Object.fromEntries(entries);
  }

  private scalar(node: Scalar.Parsed, path: Path): Json {
    const { value, source } = node;
    if (typeof value === 'string') return this.checkText(value, node, path);
    if (typeof value === 'boolean') return value;
    if (typeof value !== 'number') return null;
    const isExact = /^0[xo]/.test(source)
      ? Number.isSafeInteger(value)
      : Number.isFinite(value) && survivesDouble(source);
    return isExact
      ? value
      : this.flaw(node, path, 'is a number that a double would change; put it in quotes');
  }

  private checkText(text: string, node: ParsedNode, path: Path): string {
    this.size += text.length;
    if (text.includes('\0')) this.flaw(node, path, 'holds a NUL character');
    if (!text.isWellFormed()) this.flaw(node, path, 'holds a lone surrogate');
    return text.toWellFormed();
  }

  private flaw(node: ParsedNode, path: Path, message: string): null {
    this.flaws.push({ field: fieldPath(path), message, offset: node.range[0] });
    return null;
  }
}
