import { Sealer } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';

/** Seals a tenant's secrets for one channel or webhook, so that they open nowhere else. */
@Injectable()
export class Vault {
  constructor(private readonly sealer: Sealer) {}

  seal(tenantId: string, owner: string, text: string): Buffer {
    return this.sealer.seal(Buffer.from(text), `notifier ${tenantId} ${owner}`);
  }

  open(tenantId: string, owner: string, sealed: Uint8Array): string {
    return this.sealer.open(sealed, `notifier ${tenantId} ${owner}`).toString();
  }
}
