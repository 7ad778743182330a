import {
  ArchiveEntry,
  archiveEntryType,
  type CloudEvent,
  EntryPersonals,
  FileHeader,
  GapLine,
  type JsonObject,
  LeafLine,
  RecordLine,
} from '@countersign/contracts';
import { toBase64, utf8 } from '../bytes.ts';
import type { Checkpoint } from '../checkpoint/checkpoint.ts';
import { canonicalJson } from '../json/canonical-json.ts';
import { insistOnShape, readBase64 } from '../json/document.ts';
import { hashLeaf } from '../merkle/hashing.ts';
import type { Span } from '../merkle/shape.ts';
import { type TreeHead, verifyInclusion } from '../merkle/verify.ts';
import { insist } from '../verification-error.ts';
import { factsOf } from './entry-facts.ts';
import { type Line, readLines } from './read-lines.ts';
import { RebuiltTree } from './rebuilt-tree.ts';
import { firstOutside } from './spans.ts';

const notFacts = new Set<string>([...LeafLine.keyof().options, ...EntryPersonals.keyof().options]);

export interface FileVerification {
  tenant: string;
  /** The signed tree that the file was checked against. */
  size: number;
  root: string;
  /** `whole`: every leaf that retention has not archived. The last three are archives. */
  holds: 'whole' | 'selection' | ArchiveEntry['kind'];
  /** How many leaves or records were recomputed. */
  count: number;
}

/**
 * Recomputes an export or an archive, and throws at the first leaf or record that is not what was signed.
 * `openTrusted` reads a checkpoint, and throws unless a trusted key signed it.
 */
export async function verifyLogFile(
  chunks: AsyncIterable<Uint8Array>,
  openTrusted: (note: string) => Promise<Checkpoint>,
): Promise<FileVerification> {
  await using lines = readLines(chunks);
  const first = await lines.next();
  insist(!first.done, 'The file is empty.');
  const header: unknown = first.value.value;
  insistOnShape(FileHeader, header, 'The header of the export or archive');
  const tree = await openTrusted(header.checkpoint);
  insist(
    tree.origin === `countersign/${header.tenant}`,
    'The checkpoint is of another tenant than the header names.',
  );

  const archive = header.archive && provenEntry(header.archive, tree);
  const holds = archive?.kind ?? (header.filter ? 'selection' : 'whole');
  const count =
    archive && archive.kind !== 'log'
      ? await checkRecords(lines, {
          size: archive.count,
          root: readBase64(archive.root, "The archive's root"),
        })
      : await checkLeaves(lines, tree, archive?.spans ?? (header.filter ? [] : 'all'));
  return { tenant: header.tenant, size: tree.size, root: toBase64(tree.root), holds, count };
}

function provenEntry(
  { index, event, proof }: NonNullable<FileHeader['archive']>,
  tree: TreeHead,
): ArchiveEntry {
  const hash = hashLeaf(utf8(canonicalJson(event)));
  verifyInclusion(
    tree,
    { index, hash },
    proof.map((node) => readBase64(node, "A hash of the archive's proof")),
  );
  const entry = archiveEntryOf(event);
  insist(entry, `Leaf ${index} is not the entry of an archive.`);
  return entry;
}

function archiveEntryOf(event: JsonObject): ArchiveEntry | undefined {
  return event.type === archiveEntryType ? ArchiveEntry.safeParse(event.data).data : undefined;
}

async function checkRecords(lines: AsyncIterable<Line>, signed: TreeHead): Promise<number> {
  const rebuilt = new RebuiltTree(signed, 'Record');
  for await (const line of lines) {
    const value: unknown = line.value;
    insistOnShape(RecordLine, value, `Line ${line.number}`);
    rebuilt.add(value.index, value.record, value.hashes);
  }
  rebuilt.finish();
  return signed.size;
}

/** `owed` are the leaves that no gap may hide. Of `all`, the log's own entries excuse those that were archived. */
async function checkLeaves(
  lines: AsyncIterable<Line>,
  signed: TreeHead,
  owed: Span[] | 'all',
): Promise<number> {
  const rebuilt = new RebuiltTree(signed, 'Leaf');
  const gaps: Span[] = [];
  const archived: Span[] = [];
  const ahead = owed === 'all' ? [] : owed.toReversed();
  let count = 0;
  for await (const line of lines) {
    if ('gap' in line.value) {
      const value: unknown = line.value;
      insistOnShape(GapLine, value, `Line ${line.number}`);
      rebuilt.skip(value);
      if (owed === 'all') gaps.push(value.gap);
      else insistOnNoneHidden(value.gap, ahead);
    } else {
      const leaf = leafOf(line);
      rebuilt.add(leaf.index, leaf.event, leaf.hashes);
      insistOnFacts(leaf, line.value);
      const entry = owed === 'all' ? archiveEntryOf(Object(leaf.event)) : undefined;
      if (entry?.kind === 'log') archived.push(...entry.spans);
      count += 1;
    }
  }
  rebuilt.finish();
  const lost = firstOutside(gaps, archived);
  insist(
    lost === undefined,
    `Leaf ${lost} has lost its body, and the log names no archive of it. If retention ran meanwhile, try again.`,
  );
  return count;
}

/** Only a bad line pays for `insistOnShape`, which costs as much as reading the line did. */
function leafOf({ number, value }: Line): LeafLine {
  const { data } = LeafLine.safeParse(value);
  if (data) return data;
  insistOnShape(LeafLine, value, `Line ${number}`);
  return value;
}

/** `ahead` is in falling order, and loses the spans that lie before the gap. */
function insistOnNoneHidden(gap: Span, ahead: Span[]): void {
  while ((ahead.at(-1)?.end ?? Infinity) <= gap.start) ahead.pop();
  const hidden = Math.max(ahead.at(-1)?.start ?? Infinity, gap.start);
  insist(hidden >= gap.end, `Leaf ${hidden} is missing from the archive that the log names for it.`);
}

/** People read the members beside the event, so those must say what the event does. */
function insistOnFacts({ index, event }: LeafLine, line: JsonObject): void {
  const members = Object.entries(line).filter(([name]) => !notFacts.has(name));
  if (members.length === 0) return;
  const { type, source }: Partial<CloudEvent> = Object(event);
  insist(typeof type === 'string' && typeof source === 'string', `Leaf ${index} is not an event.`);
  const facts = new Map<string, unknown>(Object.entries(factsOf(Object(event))));
  for (const [name, value] of members) {
    insist(facts.get(name) === value, `Leaf ${index} was altered: its "${name}" is not what its event says.`);
  }
}
