import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { Settings } from '@countersign/runtime';
import proxyAddr from '@fastify/proxy-addr';
import { Injectable } from '@nestjs/common';
import ipaddr from 'ipaddr.js';

/** Tells where a call came from. `X-Forwarded-For` is believed only as far as trusted proxies wrote it. */
@Injectable()
export class ClientAddress {
  private readonly isTrusted: (address: string, hop: number) => boolean;

  constructor({ trustedProxies }: Settings) {
    this.isTrusted = proxyAddr.compile(trustedProxies);
  }

  of(request: IncomingMessage): string {
    const peer = request.socket.remoteAddress ?? '';
    const forwarded =
      request.headers['x-forwarded-for'] && withoutPort(proxyAddr(request, this.isTrusted) ?? '');
    const address = forwarded && isIP(forwarded) ? forwarded : peer;
    return address.replace(/^::ffff:(?=\d+\.)/, '');
  }
}

/** What one client can be taken to control: an IPv6 host has a whole /64 to pick addresses from. */
export function networkOf(address: string): string {
  return ipaddr.IPv6.isValid(address) ? ipaddr.IPv6.parse(address).parts.slice(0, 4).join(':') : address;
}

/** Some load balancers add the client's port. */
function withoutPort(address: string): string {
  return address.replace(/^([\d.]+):\d+$/, '$1').replace(/^\[(.+)](:\d+)?$/, '$1');
}
