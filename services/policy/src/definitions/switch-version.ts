import {
  type Answer,
  type DefinitionKind,
  type policy,
  Refusal,
  refuse,
  type Version,
} from '@countersign/contracts';
import { titleOf } from '@countersign/planner';
import type { Call, Transaction } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import type { Proposal } from '../governance/approval.ts';
import { Catalogues } from './catalogues.ts';
import { activate, activationOf, propose, refuseTransition, retire, retirementOf } from './transitions.ts';
import { activeFirst, findVersion, type Named, noSuchVersion, toDefinition } from './version-rows.ts';

type Activate = typeof policy.activatePolicy;
type Retire = typeof policy.retirePolicy;

/** Changes which stored version is in force. Activating a retired one is how a change is rolled back. */
@Injectable()
export class SwitchVersion {
  constructor(private readonly catalogues: Catalogues) {}

  proposeActivation(kind: DefinitionKind, call: Call<Activate>): Promise<Proposal<Activate>> {
    const sought = { kind, ...call.input };
    return this.catalogues.read(call, async (scene) => {
      const version = await findVersion(scene.tx, sought);
      if (!version) return noSuchVersion(sought);
      if (version.status === 'active') return undefined;
      return propose(scene, activationOf(scene, toDefinition(version), version.source));
    });
  }

  activate(kind: DefinitionKind, call: Call<Activate>): Promise<Answer<Activate>> {
    const sought = { kind, ...call.input };
    return this.catalogues.change(call, async (scene) => {
      const version = await findVersion(scene.tx, sought);
      if (!version) return noSuchVersion(sought);
      if (version.status === 'active' && !call.approved) return scene.tx.answer(version);
      const definition = toDefinition(version);
      return (
        refuseTransition(scene, activationOf(scene, definition, version.source), call) ??
        scene.tx.answer(await activate(scene, version, definition, call.caller.id))
      );
    });
  }

  proposeRetirement(kind: DefinitionKind, call: Call<Retire>): Promise<Proposal<Retire>> {
    return this.catalogues.read(call, async (scene) => {
      const active = await activeVersion(scene.tx, { kind, ...call.input });
      return active instanceof Refusal ? active : propose(scene, retirementOf(scene, active));
    });
  }

  retire(kind: DefinitionKind, call: Call<Retire>): Promise<Answer<Retire>> {
    return this.catalogues.change(call, async (scene) => {
      const active = await activeVersion(scene.tx, { kind, ...call.input });
      if (active instanceof Refusal) return active;
      return (
        refuseTransition(scene, retirementOf(scene, active), call) ??
        scene.tx.answer(await retire(scene, active))
      );
    });
  }
}

async function activeVersion(
  tx: Transaction,
  sought: Named,
): Promise<Version | Refusal<'not-found' | 'conflict'>> {
  const version = await findVersion(tx, sought, activeFirst);
  if (!version) return noSuchVersion(sought);
  if (version.status === 'active') return version;
  return refuse('conflict', `The ${titleOf(version.kind, version.name)} has no active version.`);
}
