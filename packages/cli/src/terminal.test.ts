import { expect, test } from 'vitest';
import { escapeForTerminal, jsonLines } from './terminal.ts';

test('controls, line breaks, direction overrides and hidden tags are shown as escapes', () => {
  expect(escapeForTerminal('a\u001b[2J\n\u009b\u202e\u2028\u{e0041}')).toBe(
    'a\\u001b[2J\\u000a\\u009b\\u202e\\u2028\\udb40\\udc41',
  );
});

test('ordinary text in any script is left alone', () => {
  const text = 'Zoë 山田 می\u200cخواهم 👩\u200d💻';
  expect(escapeForTerminal(text)).toBe(text);
});

test('escaped JSON keeps its value', () => {
  const value = { title: 'a\n\u007f\u202e\u{e0041}\\u0041' };
  expect(JSON.parse(jsonLines(value).map(escapeForTerminal).join('\n'))).toEqual(value);
});
