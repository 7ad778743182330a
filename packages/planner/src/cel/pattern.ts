import { RE2JS } from 're2js';
import { type Budget, ExpressionError } from './budget.ts';
import { mismatch, type Primitive } from './primitives.ts';

const longestPattern = 256;
const largestProgram = 2000;
const stepsPerInstruction = 10;
/** A Unicode class, or a range that ends beyond ASCII. To ignore case, RE2 visits each character of one. */
const wideClass = /\\[pP]|-(\\x\{|\P{ASCII})/gu;
const stepsPerWideClass = 15_000;

/** CEL's `matches`, on RE2 as CEL specifies. JavaScript's own engine backtracks, and can run for years. */
export function matcher(pattern: string, savingBudget: Budget): Primitive {
  if (pattern.length > longestPattern) {
    throw new ExpressionError(`a pattern has at most ${longestPattern} characters`);
  }
  savingBudget.spend((pattern.match(wideClass)?.length ?? 0) * stepsPerWideClass);
  const program = compilePattern(pattern);
  const size = program.programSize();
  savingBudget.spend(size * stepsPerInstruction);
  if (size > largestProgram) throw new ExpressionError('the pattern repeats too much');

  return ([text], budget) => {
    if (typeof text !== 'string') throw mismatch([text]);
    budget.spendOnText(text.length * size * 4);
    return program.matcher(text).find();
  };
}

function compilePattern(pattern: string): RE2JS {
  try {
    return RE2JS.compile(pattern);
  } catch (error) {
    throw new ExpressionError(error instanceof Error ? error.message : 'the pattern is not valid RE2');
  }
}
