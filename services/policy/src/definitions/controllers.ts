import { type Answer, type DefinitionKind, definitionOperationsOf } from '@countersign/contracts';
import { Answers, type Call, Proposes } from '@countersign/runtime';
import { Controller, type Type } from '@nestjs/common';
import type { Proposal } from '../governance/approval.ts';
import { PutDefinition } from './put-definition.ts';
import { ReadVersions } from './read-versions.ts';
import { SwitchVersion } from './switch-version.ts';

/** Policies, rule sets, chains and risk rules have the same operations, answered by the same code. */
export function controllerFor(kind: DefinitionKind): Type {
  const { put, get, list, versions, activate, retire, diff } = definitionOperationsOf[kind];

  @Controller()
  class Definitions {
    constructor(
      private readonly putting: PutDefinition,
      private readonly switching: SwitchVersion,
      private readonly reading: ReadVersions,
    ) {}

    @Proposes(put)
    proposePut(call: Call<typeof put>): Promise<Proposal<typeof put>> {
      return this.putting.propose(kind, call);
    }

    @Answers(put)
    put(call: Call<typeof put>): Promise<Answer<typeof put>> {
      return this.putting.handle(kind, call);
    }

    @Proposes(activate)
    proposeActivate(call: Call<typeof activate>): Promise<Proposal<typeof activate>> {
      return this.switching.proposeActivation(kind, call);
    }

    @Answers(activate)
    activate(call: Call<typeof activate>): Promise<Answer<typeof activate>> {
      return this.switching.activate(kind, call);
    }

    @Proposes(retire)
    proposeRetire(call: Call<typeof retire>): Promise<Proposal<typeof retire>> {
      return this.switching.proposeRetirement(kind, call);
    }

    @Answers(retire)
    retire(call: Call<typeof retire>): Promise<Answer<typeof retire>> {
      return this.switching.retire(kind, call);
    }

    @Answers(get)
    get(call: Call<typeof get>): Promise<Answer<typeof get>> {
      return this.reading.get(kind, call);
    }

    @Answers(list)
    list(call: Call<typeof list>): Promise<Answer<typeof list>> {
      return this.reading.list(kind, call);
    }

    @Answers(versions)
    history(call: Call<typeof versions>): Promise<Answer<typeof versions>> {
      return this.reading.history(kind, call);
    }

    @Answers(diff)
    diff(call: Call<typeof diff>): Promise<Answer<typeof diff>> {
      return this.reading.diff(kind, call);
    }
  }
  return Definitions;
}
