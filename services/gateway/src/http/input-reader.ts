import { isUtf8 } from 'node:buffer';
import type { IncomingHttpHeaders } from 'node:http';
import {
  invalid,
  type JsonSchema,
  jsonSchemaOf,
  type Place,
  placeOf,
  Refusal,
  refuse,
  type Route,
  type RoutedOperation,
} from '@countersign/contracts';
import { decodeText, parseStrictJson } from '@countersign/proofs';
import { readQuery, typed } from './query.ts';

export interface HttpCall {
  url: string;
  params: Record<string, string>;
  headers: IncomingHttpHeaders;
  body: Buffer | undefined;
}

type Fields = Record<string, unknown>;

const noBytes = Buffer.alloc(0);

/**
 * Gathers one operation's input from the path, query, headers and body. It refuses only what would not
 * survive the trip unchanged. The service that answers checks the rest against the contract.
 */
export class InputReader {
  private readonly route: Route;
  /** A call with no credential is proved by a signature over its exact body. */
  private readonly isSigned: boolean;
  private readonly fields: Record<Place, Map<string, JsonSchema>> = {
    path: new Map(),
    query: new Map(),
    header: new Map(),
    document: new Map(),
    body: new Map(),
  };

  constructor({ http, input, access }: RoutedOperation) {
    this.route = http;
    this.isSigned = access === 'anyone';
    for (const [field, schema] of Object.entries(input.shape)) {
      this.fields[placeOf(http, field)].set(field, jsonSchemaOf(schema));
    }
  }

  read({ url, params, headers, body }: HttpCall): Fields | Refusal {
    const input = this.readBody(body);
    if (input instanceof Refusal) return input;

    const queryStart = url.indexOf('?');
    const query = queryStart < 0 ? [] : readQuery(url.slice(queryStart + 1), this.fields.query);
    if (query instanceof Refusal) return query;
    for (const [field, value] of query) input[field] = value;

    for (const [field, schema] of this.fields.path) {
      if (params[field]?.includes('\0')) return invalid(field, 'holds a NUL character');
      input[field] = typed(params[field] ?? '', schema);
    }
    for (const [field, header] of Object.entries(this.route.headers ?? {})) {
      if (headers[header] !== undefined) input[field] = headers[header];
    }
    return input;
  }

  private readBody(bytes: Buffer = noBytes): Fields | Refusal {
    const { upload, document } = this.route;
    if (upload) return { [upload]: bytes.toString('base64') };
    if (bytes.length === 0) return document ? { [document]: '' } : {};
    const text = document && this.isSigned ? exactText(bytes) : decodeText(bytes);
    if (text instanceof Refusal) return text;
    if (document) return { [document]: text };
    if (text === '') return {};

    const body = parseStrictJson(text);
    if (body instanceof Refusal) return body;
    if (typeof body !== 'object' || body === null || Array.isArray(body)) {
      return refuse('validation', 'The body must be a JSON object.');
    }
    const { path, query, header } = this.fields;
    const misplaced = Object.keys(body).find(
      (field) => path.has(field) || query.has(field) || header.has(field),
    );
    if (misplaced)
      return invalid(misplaced, `belongs in the ${placeOf(this.route, misplaced)}, not the body`);
    return body;
  }
}

function exactText(bytes: Buffer): string | Refusal {
  return isUtf8(bytes) ? bytes.toString() : refuse('validation', 'The body must be UTF-8.');
}
