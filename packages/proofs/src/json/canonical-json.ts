/**
 * The RFC 8785 form of a value: the one text that every implementation hashes and signs. A member that is
 * `undefined` is left out, as it is on the wire. Anything else that JSON cannot hold is a fault, and throws.
 */
export function canonicalJson(value: unknown): string {
  switch (typeof value) {
    case 'string':
      return canonicalString(value);
    case 'boolean':
      return String(value);
    case 'number':
      if (!Number.isFinite(value)) throw new TypeError(`JSON cannot hold the number ${value}`);
      return String(value);
    case 'object':
      if (value === null) return 'null';
      return Array.isArray(value) ? canonicalList(value) : canonicalObject(value);
    default:
      throw new TypeError(`JSON cannot hold a value of type ${typeof value}`);
  }
}

/** Most text has no quote, backslash, control character or surrogate, and is written as it is. */
const needsCare = /[^ !#-[\]-\ud7ff\ue000-\uffff]/;

function canonicalString(text: string): string {
  if (!needsCare.test(text)) return `"${text}"`;
  if (!text.isWellFormed()) throw new TypeError('Canonical JSON cannot hold a lone surrogate');
  return JSON.stringify(text);
}

function canonicalList(list: unknown[]): string {
  let items = '';
  for (const item of list) items += `${items && ','}${canonicalJson(item)}`;
  return `[${items}]`;
}

function canonicalObject(object: object): string {
  const prototype: unknown = Object.getPrototypeOf(object);
  // A Date or a Map has no members of its own, so it would be signed as `{}`.
  if (prototype !== null && Object.getPrototypeOf(prototype) !== null) {
    throw new TypeError(`JSON cannot hold a ${object.constructor.name}`);
  }
  let members = '';
  for (const key of sortedKeys(object)) {
    const member: unknown = Reflect.get(object, key);
    if (member !== undefined) members += `${members && ','}${canonicalString(key)}:${canonicalJson(member)}`;
  }
  return `{${members}}`;
}

/** By UTF-16 code unit, as the RFC asks. For a few keys, `sort` costs as much as all the rest of the work. */
function sortedKeys(object: object): string[] {
  const keys = Object.keys(object);
  if (keys.length > 32) return keys.sort();
  const sorted: string[] = [];
  for (const key of keys) {
    let at = sorted.length;
    for (let before; at > 0 && (before = sorted[at - 1] ?? '') > key; at--) sorted[at] = before;
    sorted[at] = key;
  }
  return sorted;
}
