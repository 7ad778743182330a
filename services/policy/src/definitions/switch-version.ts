import { type Answer, type DefinitionKind, type policy, Refusal, refuse } from '@countersign/contracts';
import { titleOf } from '@countersign/planner';
import type { Call } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { Catalogues } from './catalogues.ts';
import { activate, retire } from './transitions.ts';
import { activeFirst, findVersion, noSuchVersion, toDefinition } from './version-rows.ts';

/** Changes which stored version is in force. Activating a retired one is how a change is rolled back. */
@Injectable()
export class SwitchVersion {
  constructor(private readonly catalogues: Catalogues) {}

  activate(
    kind: DefinitionKind,
    call: Call<typeof policy.activatePolicy>,
  ): Promise<Answer<typeof policy.activatePolicy>> {
    const sought = { kind, ...call.input };
    return this.catalogues.change(call, async (tx, catalogue) => {
      const version = await findVersion(tx, sought);
      if (!version) return noSuchVersion(sought);
      const active = await activate(tx, {
        version,
        definition: toDefinition(version),
        catalogue,
        by: call.caller.id,
      });
      return active instanceof Refusal ? active : tx.answer(active);
    });
  }

  retire(
    kind: DefinitionKind,
    call: Call<typeof policy.retirePolicy>,
  ): Promise<Answer<typeof policy.retirePolicy>> {
    const sought = { kind, ...call.input };
    return this.catalogues.change(call, async (tx, catalogue) => {
      const version = await findVersion(tx, sought, activeFirst);
      if (!version) return noSuchVersion(sought);
      if (version.status !== 'active')
        return refuse('conflict', `The ${titleOf(kind, version.name)} has no active version.`);
      const retired = await retire(tx, version, catalogue);
      return retired instanceof Refusal ? retired : tx.answer(retired);
    });
  }
}
