import { type Answer, gateway, Refusal } from '@countersign/contracts';
import { Answers, type Call } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { Providers } from '../oidc/providers.ts';
import { TenantFinder } from '../tenants/tenant-finder.ts';

type Get = typeof gateway.getLoginOptions;

@Controller()
export class GetLoginOptions {
  constructor(
    private readonly tenants: TenantFinder,
    private readonly providers: Providers,
  ) {}

  @Answers(gateway.getLoginOptions)
  async handle(call: Call<Get>): Promise<Answer<Get>> {
    const directory = await this.tenants.find(call.input.tenant);
    if (directory instanceof Refusal) return directory;
    const { id, name } = directory.tenant;
    const settings = (await this.providers.of(id))?.settings;
    return { tenantId: id, tenantName: name, oidc: settings?.clientId ? { label: settings.label } : null };
  }
}
