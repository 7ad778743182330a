import { isDeepStrictEqual } from 'node:util';
import { Settings, Unavailable } from '@countersign/runtime';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { connect, credsAuthenticator, type NatsConnection } from 'nats';
import * as jwt from 'nats-jwt';
import { closedAccount, openAccount } from './claims.ts';
import { type IssuerFile, readIssuerFile } from './issuer-file.ts';

const timeout = 5000;

/** Signs integrations' accounts on the operator's behalf, and hands them to NATS. */
@Injectable()
export class NatsIssuer implements OnApplicationShutdown {
  private readonly file: IssuerFile | undefined;
  private readonly servers: URL[];
  /** To the system account. It is opened on first use, and again after any trouble. */
  private connection: Promise<NatsConnection> | undefined;

  constructor({ natsIssuer, natsUrls }: Settings) {
    this.file = natsIssuer === undefined ? undefined : readIssuerFile(natsIssuer);
    this.servers = natsUrls.map((url) => new URL(url));
  }

  /** Where integrations connect, or `undefined` if this installation cannot issue any. */
  get url(): string | undefined {
    return this.file?.url;
  }

  /** Keeps the `previous` JWT if it still says the same: signing is slow, and NATS reloads a new one. */
  async sign(account: string, isOpen: boolean, previous: string | null): Promise<string> {
    const { signingKey, account: servicesAccount } = this.issuer();
    const claims = isOpen ? openAccount(account, servicesAccount) : closedAccount();
    if (previous && says(previous, signingKey.publicKey, claims)) return previous;
    return jwt.encodeAccount('integration', account, claims, { signer: signingKey.pair });
  }

  /** Once this resolves, a server has stored the account and dropped the connections that it revokes. */
  async install(accountJwt: string): Promise<void> {
    const connecting = (this.connection ??= this.connect());
    const reply = await connecting
      .then((connection) => connection.request('$SYS.REQ.CLAIMS.UPDATE', accountJwt, { timeout }))
      .catch(async (cause: unknown) => {
        if (this.connection === connecting) await this.disconnect();
        throw new Unavailable(`NATS did not take an integration's account (${String(cause)})`, { cause });
      });
    const { error } = reply.json<{ error?: { description: string } }>();
    if (error) throw new Unavailable(`NATS refused an integration's account (${error.description})`);
  }

  async disconnect(): Promise<void> {
    const connecting = this.connection;
    this.connection = undefined;
    await connecting?.then((connection) => connection.close()).catch(() => undefined);
  }

  onApplicationShutdown(): Promise<void> {
    return this.disconnect();
  }

  private connect(): Promise<NatsConnection> {
    return connect({
      servers: this.servers.map(({ host }) => host),
      tls: this.servers.some(({ protocol }) => protocol === 'tls:') ? {} : undefined,
      authenticator: credsAuthenticator(Buffer.from(this.issuer().systemCreds)),
      reconnect: false,
      timeout,
    });
  }

  private issuer(): IssuerFile {
    if (!this.file) throw new Unavailable("NATS_ISSUER is not set, so NATS's accounts cannot be changed");
    return this.file;
  }
}

/** We signed it ourselves, so it is read without the slow check of its signature. */
function says(token: string, signer: string, claims: Partial<jwt.Account>): boolean {
  const { iss, nats } = JSON.parse(Buffer.from(token.split('.')[1] ?? '', 'base64url').toString());
  return iss === signer && isDeepStrictEqual(nats, { ...claims, type: 'account', version: 2 });
}
