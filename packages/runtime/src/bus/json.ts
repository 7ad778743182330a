const decoder = new TextDecoder();

export function encodeJson(value: unknown): Buffer {
  return Buffer.from(JSON.stringify(value));
}

/** Reads what another service, or this one, encoded. Its shape is taken on trust. */
export function decodeJson<Value>(bytes: Uint8Array): Value {
  return JSON.parse(decoder.decode(bytes));
}
