import type { ServiceNowSettings } from '@countersign/contracts';
import { Egress } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { changeRecordOf } from '../domain/change-record.ts';
import { Failure, type Outcome, Skipped } from '../domain/outcome.ts';
import type { Adapter, Parcel } from './adapter.ts';
import { basicAuthorization, exchange, type Reply } from './http.ts';

const Row = z.object({ sys_id: z.string().regex(/^\w{1,64}$/) });
const Saved = z.object({ result: Row });
const Found = z.object({ result: z.array(Row.extend({ correlation_id: z.string() })) });

interface TableCall {
  method: 'GET' | 'POST' | 'PATCH';
  sysId?: string;
  query?: Record<string, string>;
  fields?: Record<string, string>;
}

/** One record a request, through the Table API. */
@Injectable()
export class ServiceNowAdapter implements Adapter<ServiceNowSettings> {
  constructor(private readonly egress: Egress) {}

  async send(parcel: Parcel<ServiceNowSettings>): Promise<Outcome> {
    if (parcel.thread && !parcel.content.request) return new Skipped('The request is gone.');
    const correlationId = parcel.thread ?? parcel.id;
    const fields = changeRecordOf(correlationId, parcel.content);
    if (parcel.reference) {
      const updated = await this.call(parcel, { method: 'PATCH', sysId: parcel.reference, fields });
      // The record may have been deleted, or be in the instance that was set up before this one.
      if (updated instanceof Failure || updated.status !== 404) return outcomeOf(updated);
    }
    const sysId = await this.find(parcel, correlationId);
    if (sysId instanceof Failure) return sysId;
    return outcomeOf(await this.call(parcel, { method: sysId ? 'PATCH' : 'POST', sysId, fields }));
  }

  /** There is no idempotency key, and an attempt that timed out may have made the record. */
  private async find(
    parcel: Parcel<ServiceNowSettings>,
    correlationId: string,
  ): Promise<string | undefined | Failure> {
    // The query holds an id of ours, and never a person's text.
    const query = { sysparm_query: `correlation_id=${correlationId}`, sysparm_limit: '1' };
    const found = resultOf(await this.call(parcel, { method: 'GET', query }), Found);
    if (found instanceof Failure) return found;
    // ServiceNow drops a term that it cannot apply, and then returns any record at all.
    return found.result.find((row) => row.correlation_id === correlationId)?.sys_id;
  }

  private call(
    { settings, signal }: Parcel<ServiceNowSettings>,
    { method, sysId, query, fields }: TableCall,
  ): Promise<Reply | Failure> {
    const url = new URL(`/api/now/table/${settings.table}${sysId ? `/${sysId}` : ''}`, settings.url);
    url.search = new URLSearchParams({ ...query, sysparm_fields: 'sys_id,correlation_id' }).toString();
    const headers = {
      authorization: basicAuthorization(settings.login.username, settings.login.password),
      accept: 'application/json',
      'content-type': 'application/json',
    };
    const body = fields && JSON.stringify(fields);
    return exchange('ServiceNow', this.egress.fetch(url, { method, headers, body, signal }));
  }
}

function resultOf<Result>(reply: Reply | Failure, shape: z.ZodType<Result>): Result | Failure {
  if (reply instanceof Failure) return reply;
  if (!reply.ok) return reply.failure();
  return shape.safeParse(reply.json).data ?? reply.unreadable();
}

function outcomeOf(reply: Reply | Failure): Outcome {
  const saved = resultOf(reply, Saved);
  return saved instanceof Failure ? saved : { messageId: saved.result.sys_id };
}
