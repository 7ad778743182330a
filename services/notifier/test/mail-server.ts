import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { type ParsedMail, simpleParser } from 'mailparser';
import { generate } from 'selfsigned';
import { SMTPServer, type SMTPServerOptions } from 'smtp-server';

export interface MailServer {
  port: number;
  /** Its self-signed certificate, for 127.0.0.1. */
  ca: string;
  received: (ParsedMail & { envelope: string[]; secure: boolean; user: unknown })[];
  /** The codes with which it turns an address away, one for each attempt. */
  refusals: Map<string, number[]>;
  close(): void;
}

export const mailLogin = { username: 'mailer', password: 'correct horse' };

/** A real SMTP server. Unless told otherwise, it wants STARTTLS and a login. */
export async function startMailServer(options: SMTPServerOptions = {}): Promise<MailServer> {
  const { private: key, cert } = await generate([{ name: 'commonName', value: 'mail' }], {
    keyType: 'ec',
    algorithm: 'sha256',
    extensions: [{ name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] }],
  });
  const received: MailServer['received'] = [];
  const refusals: MailServer['refusals'] = new Map();
  const server = new SMTPServer({
    key,
    cert,
    disableReverseLookup: true,
    closeTimeout: 1,
    onAuth({ username, password }, _, done) {
      done(
        null,
        username === mailLogin.username && password === mailLogin.password ? { user: username } : {},
      );
    },
    onRcptTo({ address }, _, done) {
      const responseCode = refusals.get(address)?.shift();
      done(responseCode ? Object.assign(new Error(`Not for ${address}`), { responseCode }) : undefined);
    },
    onData(stream, { envelope, secure, user }, done) {
      simpleParser(stream).then((mail) => {
        received.push({ ...mail, envelope: envelope.rcptTo.map(({ address }) => address), secure, user });
        done();
      }, done);
    },
    ...options,
  });
  // A client that distrusts the certificate hangs up in the handshake.
  server.on('error', () => undefined);
  const listening = server.listen(0, '127.0.0.1');
  await once(listening, 'listening');
  const { port } = listening.address() as AddressInfo;
  return { port, ca: cert, received, refusals, close: () => server.close() };
}
