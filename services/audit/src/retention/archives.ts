import { join } from 'node:path';
import { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import {
  type ArchiveEntry,
  archiveEntryType,
  type CloudEvent,
  type JsonObject,
  type RecordLine,
} from '@countersign/contracts';
import {
  canonicalJson,
  Frontier,
  inclusionPath,
  spansOf,
  toBase64,
  verifyLogFile,
} from '@countersign/proofs';
import { type Context, Database, newId, Settings, type Transaction } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { headerLine, leafLines, line } from '../export/file-lines.ts';
import { LogKeys } from '../keys/log-keys.ts';
import { append, hashLeafText } from '../log/append.ts';
import { type Body, eventOf } from '../log/bodies.ts';
import { Growth } from '../log/growth.ts';
import { loadProver, lockFrontier } from '../log/tree.ts';
import { writeDurably } from './write-durably.ts';

type Unfiled<Entry> = Entry extends unknown ? Omit<Entry, 'file'> : never;

/** Writes archives. Each is named by an entry in the log, and carries the proof of that entry. */
@Injectable()
export class Archives {
  constructor(
    private readonly database: Database,
    private readonly keys: LogKeys,
    private readonly growth: Growth,
    private readonly settings: Settings,
  ) {}

  /** Nothing is opened on the way, so erasing a person reaches the archives too. */
  writeLeaves(context: Context, leaves: readonly Body[]): Promise<void> {
    const bodies = leaves.toSorted((left, right) => left.index - right.index);
    const spans = spansOf(bodies.map(({ index }) => index));
    return this.write(context, { kind: 'log', count: bodies.length, spans }, (tx, size) =>
      leafLines(tx, { start: 0, end: size }, bodies, (body) => ({ index: body.index, event: eventOf(body) })),
    );
  }

  writeRecords(context: Context, kind: 'requests' | 'deliveries', records: JsonObject[]): Promise<void> {
    const tree = new Frontier();
    const lines = records.map((record, index) => {
      const hashes = tree.append(hashLeafText(canonicalJson(record))).map(toBase64);
      return line({ index, record, hashes } satisfies RecordLine);
    });
    return this.write(context, { kind, count: tree.size, root: toBase64(tree.root()) }, () => lines.join(''));
  }

  /** Resolves once the file is on disk under its name. */
  private async write(
    context: Context,
    entry: Unfiled<ArchiveEntry>,
    linesAt: (tx: Transaction, size: number) => Promise<string> | string,
  ): Promise<void> {
    const { archiveDir } = this.settings;
    if (!archiveDir) throw new Error('COUNTERSIGN_ARCHIVE_DIR is not set');
    const id = newId();
    const file = `${context.tenantId}/${entry.kind}/${id}.jsonl.gz`;

    // The file is opened first, so that a folder which cannot be written to leaves no entry in the log.
    await writeDurably(join(archiveDir, file), async () => {
      const { index, event } = await this.logEntry(context, id, { ...entry, file });
      const { bytes, signed } = await this.keys.readSigned(
        context,
        async (tx, { origin, tree, checkpoint }) => {
          const path = inclusionPath(index, tree.size);
          const archive = { index, event: Object(event), proof: (await loadProver(tx, [path]))(path) };
          const header = headerLine({ tenant: tx.tenantId, checkpoint, filter: null, archive });
          return {
            bytes: Buffer.from(header + (await linesAt(tx, tree.size))),
            signed: { origin, size: tree.size, root: tree.root() },
          };
        },
      );
      // Nothing is removed on the strength of an archive that would not verify.
      await verifyLogFile(Readable.from([bytes]), async () => signed);
      return promisify(gzip)(bytes);
    });
  }

  /** Appended here, and not by way of the stream, because the archive has to hold the proof of it. */
  private logEntry(
    context: Context,
    id: string,
    data: ArchiveEntry,
  ): Promise<{ index: number; event: CloudEvent }> {
    return this.database.transaction(context, async (tx) => {
      const event: CloudEvent = {
        specversion: '1.0',
        id,
        source: '/countersign/audit',
        type: archiveEntryType,
        subject: id,
        time: tx.time,
        datacontenttype: 'application/json',
        tenantid: tx.tenantId,
        data,
      };
      const frontier = await lockFrontier(tx);
      const index = frontier.size;
      await append(tx, frontier, [event]);
      tx.afterCommit(() => this.growth.announce(tx.tenantId));
      return { index, event };
    });
  }
}
