import { invalid, type JsonSchema, Refusal } from '@countersign/contracts';

/**
 * Reads a query into the fields that it may set, each as the type that its schema gives. A list repeats its
 * key, and `payload.amount=5` sets a key of the object `payload`.
 */
export function readQuery(query: string, fields: Map<string, JsonSchema>): Map<string, unknown> | Refusal {
  const values = new Map<string, unknown>();
  for (const pair of query.split('&').filter(Boolean)) {
    const [rawName = '', ...rawValue] = pair.split('=');
    const name = decode(rawName, 'The query');
    if (name instanceof Refusal) return name;
    const text = decode(rawValue.join('='), name);
    if (text instanceof Refusal) return text;

    const refusal = set(values, fields, name, text);
    if (refusal) return refusal;
  }
  return values;
}

function set(
  values: Map<string, unknown>,
  fields: Map<string, JsonSchema>,
  name: string,
  text: string,
): Refusal | undefined {
  const [field = '', ...path] = name.split('.');
  const schema = fields.get(field);
  if (!schema || (schema.type === 'object') !== path.length > 0) {
    return invalid(name, 'is not a known query parameter');
  }

  const earlier = values.get(field);
  if (schema.type === 'array') {
    values.set(field, [...(Array.isArray(earlier) ? earlier : []), typed(text, schema.items)]);
  } else if (schema.type === 'object') {
    const [members, key] = [earlier ?? {}, path.join('.')];
    if (Object.hasOwn(members, key)) return invalid(name, 'is given more than once');
    values.set(field, { ...members, [key]: text });
  } else {
    if (earlier !== undefined) return invalid(name, 'is given more than once');
    values.set(field, typed(text, schema));
  }
  return undefined;
}

/** Text that is not of the type is left as it is, for the schema to refuse in its own words. */
export function typed(text: string, schema: JsonSchema['items']): unknown {
  const type = typeof schema === 'object' && 'type' in schema ? schema.type : undefined;
  if ((type === 'integer' || type === 'number') && /^-?\d+(\.\d+)?$/.test(text)) return Number(text);
  if (type === 'boolean' && (text === 'true' || text === 'false')) return text === 'true';
  return text;
}

/** `URLSearchParams` would put a replacement character in place of bad bytes, and so change the value. */
function decode(encoded: string, field: string): string | Refusal {
  try {
    const text = decodeURIComponent(encoded.replaceAll('+', ' '));
    return text.includes('\0') ? invalid(field, 'holds a NUL character') : text;
  } catch {
    return invalid(field, 'is not percent-encoded UTF-8');
  }
}
