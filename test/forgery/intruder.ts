import {
  createPrivateKey,
  createPublicKey,
  hash,
  type KeyObject,
  randomBytes,
  randomUUID,
  sign,
} from 'node:crypto';
import type { Receipt } from '@countersign/contracts';
import { Frontier, hashLeaf, parseVerifierKey } from '@countersign/proofs';
import type { TestKey } from '@countersign/proofs/testing';
import { Directory, Sealer } from '@countersign/runtime';
import { Countersign } from '@countersign/sdk';
import type { System } from '@countersign/test-kit';
import type { Story } from '@countersign/verifier/testing';
import pg from 'pg';

type KeyRow = { sealed: Buffer } & Record<string, unknown>;

/** Has the database's superuser and the master key of a test's own system, and no approver's private key. */
export class Intruder {
  private readonly sealer: Sealer;

  constructor(
    private readonly system: System,
    private readonly tenantId: string,
  ) {
    this.sealer = new Sealer(Buffer.from(system.masterKey, 'base64'));
  }

  /** `$1` is the tenant. The triggers that keep tables append-only are off. */
  async write(statement: string, ...values: unknown[]): Promise<void> {
    const client = await this.connect();
    try {
      await client.query('set session_replication_role = replica');
      const { rowCount } = await client.query(statement, [this.tenantId, ...values]);
      if (!rowCount) throw new Error(`The intruder changed nothing with: ${statement}`);
    } finally {
      await client.end();
    }
  }

  /** Makes the running services take up what was written to the directory and the policies. */
  async publish(): Promise<void> {
    await this.write(
      `update policy.tenants set directory_version = directory_version + 1, catalogue_stamp = $2 where tenant_id = $1`,
      randomUUID(),
    );
    await this.write(
      `update policy.principals set changed_in = (select directory_version from policy.tenants where tenant_id = $1) where tenant_id = $1`,
    );
    await this.system.replica('policy').get(Directory).announceChange(this.tenantId);
  }

  /** Plants a token, and calls the API with it. */
  async actAs({ id }: { id: string }): Promise<Countersign> {
    const token = `cs_${this.tenantId.replaceAll('-', '')}_${randomBytes(32).toString('base64url')}`;
    await this.write(
      `insert into gateway.credentials (tenant_id, id, principal_id, kind, hash, created_at) values ($1, $2, $3, 'token', $4, now())`,
      randomUUID(),
      id,
      hash('sha256', token, 'buffer'),
    );
    return new Countersign({ url: this.system.url, token });
  }

  async attestationKey(): Promise<TestKey> {
    const { privateKey } = await this.steal('voting.attestation_keys', 'attestation key');
    return {
      algorithm: 'Ed25519',
      publicKey: createPublicKey(privateKey).export({ format: 'der', type: 'spki' }).toString('base64'),
      sign: (statement) => ({ value: sign(null, statement, privateKey).toString('base64') }),
    };
  }

  /** A receipt for any story at all, on top of the real log and under its real key. */
  async forge(story: Story): Promise<Receipt> {
    const { privateKey, row } = await this.steal('audit.log_keys', 'log key');
    const signer = {
      ...parseVerifierKey(String(row.verifier_key)),
      sign: (text: Uint8Array) => sign(null, text, privateKey),
    };
    return story.receipt({ signer, leaves: await this.leaves() });
  }

  async leaves(): Promise<Buffer[]> {
    const rows = await this.system.sql<{ data: Buffer }>(
      'select data from audit.leaves where tenant_id = $1 order by index',
      [this.tenantId],
    );
    return rows.map(({ data }) => data);
  }

  /** Puts these in the place of the log's leaves, with every hash made to fit, so that the server signs them. */
  async rewriteLog(leaves: Buffer[]): Promise<void> {
    const tree = new Frontier();
    const hashes = leaves.map((leaf) => Buffer.concat(tree.append(hashLeaf(leaf))));
    await this.write(
      `with new as (select position - 1 as index, * from unnest($2::bytea[], $3::bytea[]) with ordinality as _ (data, hashes, position)),
         bodies as (update audit.leaves set data = new.data from new where tenant_id = $1 and leaves.index = new.index),
         nodes as (update audit.subtrees set hashes = new.hashes from new where tenant_id = $1 and last_leaf = new.index),
         cut_bodies as (delete from audit.leaves where tenant_id = $1 and index >= $4),
         cut_nodes as (delete from audit.subtrees where tenant_id = $1 and last_leaf >= $4)
       update audit.frontiers set size = $4, peaks = $5 where tenant_id = $1`,
      leaves,
      hashes,
      tree.size,
      Buffer.concat(tree.peaks),
    );
  }

  /** The tenant's key in use, from a table of sealed ones. */
  private async steal(table: string, purpose: string): Promise<{ privateKey: KeyObject; row: KeyRow }> {
    const [row] = await this.system.sql<KeyRow>(
      `select * from ${table} where tenant_id = $1 and sealed is not null`,
      [this.tenantId],
    );
    if (!row) throw new Error(`There is no ${purpose} to steal`);
    const key = this.sealer.open(row.sealed, `${purpose} ${this.tenantId}`);
    return { privateKey: createPrivateKey({ key, format: 'der', type: 'pkcs8' }), row };
  }

  private async connect(): Promise<pg.Client> {
    const client = new pg.Client(this.system.postgres.url);
    await client.connect();
    return client;
  }
}
