import { limits } from '@countersign/contracts';
import { Composer, type CST, Lexer, type ParsedNode, Parser, type YAMLError } from 'yaml';

/** A fault that is known by its place in the text, since there may be no field to name. */
export interface Flaw {
  field: string;
  message: string;
  offset: number;
}

interface Syntax {
  root: ParsedNode | null;
  flaws: Flaw[];
}

export const tooDeep = `is nested more than ${limits.nestingDepth} deep`;

/** The parser's stack also holds the document and the scalar in hand. */
const deepestStack = limits.nestingDepth + 3;

/** A body of nothing but punctuation would hold the process for a second. */
const mostLexemes = 100_000;

/** Parses one YAML 1.2 document. JSON is YAML too. */
export function parseSyntax(text: string): Syntax {
  const parser = new Parser();
  const tokens: CST.Token[] = [];
  const refused = (message: string): Syntax => ({
    root: null,
    flaws: [{ field: '', message, offset: parser.offset }],
  });
  let count = 0;
  for (const lexeme of new Lexer().lex(text)) {
    if (++count > mostLexemes) return refused(`has more than ${mostLexemes} values and marks`);
    tokens.push(...parser.next(lexeme));
    // Composing recurses, so depth is refused before it starts.
    if (parser.stack.length > deepestStack) return refused(tooDeep);
  }
  tokens.push(...parser.end());

  // The library's search for duplicate keys is quadratic; `ValueReader` finds them instead.
  const composer = new Composer({ schema: 'core', uniqueKeys: false, resolveKnownTags: false });
  const [document, ...others] = composer.compose(tokens, true, text.length);
  const errors = [...(document?.errors ?? []), ...(document?.warnings ?? [])];
  const flaws = errors.length > 0 ? (spacingFlaws(text, errors) ?? errors.map(flawOf)) : [];
  const second = others.find(({ contents }) => contents && contents.range[1] > contents.range[0]);
  if (second) flaws.push({ field: '', message: 'holds more than one document', offset: second.range[0] });
  return { root: document?.contents ?? null, flaws };
}

/** The wrong kind of space cannot be seen, and what the parser says of the lines after it only misleads. */
function spacingFlaws(text: string, errors: readonly YAMLError[]): Flaw[] | undefined {
  const tabs = errors
    .filter(({ code }) => code === 'TAB_AS_INDENT')
    .map(({ pos: [offset] }) => ({ field: '', message: 'is indented with a tab; use spaces', offset }));
  if (tabs.length > 0) return tabs;
  const noBreak = /(?:^ *|[:-])(?=\u00A0)/m.exec(text);
  if (!noBreak) return undefined;
  const offset = noBreak.index + noBreak[0].length;
  return [{ field: '', message: 'has a no-break space; use a plain one', offset }];
}

const quoteIt = 'put the value in quotes';

const advice: Partial<Record<YAMLError['code'], string>> = {
  BLOCK_AS_IMPLICIT_KEY: `check the indentation, or ${quoteIt} if it holds ": "`,
  TAG_RESOLVE_FAILED: `${quoteIt} if it starts with "!"`,
  UNEXPECTED_TOKEN: `${quoteIt} if it only starts with a quote or a bracket`,
};

function flawOf({ code, message, pos: [offset] }: YAMLError): Flaw {
  const cause = [message.slice(0, 120).toWellFormed(), advice[code]].filter(Boolean).join('; ');
  return { field: '', message: `is not valid YAML or JSON: ${cause}`, offset };
}
