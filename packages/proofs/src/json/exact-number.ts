/** A double holds every decimal of this many digits. */
const safeDigits = 15;

/**
 * Whether a decimal number keeps its value when it is read as a double and written out again. `0.1` and
 * `1.50` do. `9007199254740993` and `1e400` do not.
 */
export function survivesDouble(literal: string): boolean {
  if (literal.length <= safeDigits && !/e/i.test(literal)) return true;
  const double = Number(literal);
  return Number.isFinite(double) && normalForm(literal) === normalForm(String(double));
}

/** The significant digits and the power of ten: `1.50` and `15e-1` both give `15e-1`. */
function normalForm(literal: string): string {
  const [mantissa = '', exponent = '0'] = literal.replace(/^[-+]/, '').toLowerCase().split('e');
  const [whole = '', fraction = ''] = mantissa.split('.');
  const digits = whole + fraction;
  const start = digits.search(/[1-9]/);
  if (start === -1) return '0';
  let end = digits.length;
  while (digits[end - 1] === '0') end -= 1;
  return `${digits.slice(start, end)}e${Number(exponent) + whole.length - end}`;
}
