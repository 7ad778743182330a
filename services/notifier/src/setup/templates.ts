import {
  type Answer,
  fact,
  invalidFields,
  type MessageTemplate,
  notifier,
  templateEvents,
  WordedOccasion,
} from '@countersign/contracts';
import { Answers, type Call } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { eq } from 'drizzle-orm';
import { builtIn, type Wording, wordingFaults } from '../domain/wording.ts';
import { templates } from '../schema.ts';
import { Setups } from './setups.ts';

type List = typeof notifier.listTemplates;
type Put = typeof notifier.putTemplate;
type Reset = typeof notifier.resetTemplate;

@Controller()
export class Templates {
  constructor(private readonly setups: Setups) {}

  @Answers(notifier.listTemplates)
  async list(call: Call<List>): Promise<Answer<List>> {
    const setup = await this.setups.of(call);
    const items = WordedOccasion.options.map((occasion) => viewOf(occasion, setup.templates[occasion]));
    return { items, nextCursor: null };
  }

  @Answers(notifier.putTemplate)
  async put(call: Call<Put>): Promise<Answer<Put>> {
    const { occasion, ...wording } = call.input;
    const faults = wordingFaults(occasion, wording);
    if (faults.length > 0) return invalidFields(faults);
    return this.setups.change(call, async (tx) => {
      await tx.db
        .insert(templates)
        .values({ tenantId: tx.tenantId, occasion, ...wording })
        .onConflictDoUpdate({ target: [templates.tenantId, templates.occasion], set: wording });
      tx.emit(fact(templateEvents.changed, occasion, { custom: true }));
      return viewOf(occasion, wording);
    });
  }

  @Answers(notifier.resetTemplate)
  reset(call: Call<Reset>): Promise<Answer<Reset>> {
    const { occasion } = call.input;
    return this.setups.change(call, async (tx) => {
      const removed = await tx.db.delete(templates).where(eq(templates.occasion, occasion)).returning();
      if (removed.length > 0) tx.emit(fact(templateEvents.changed, occasion, { custom: false }));
      return {};
    });
  }
}

function viewOf(occasion: WordedOccasion, own: Wording | undefined): MessageTemplate {
  const { subject, body } = own ?? builtIn[occasion];
  return {
    occasion,
    subject,
    body,
    custom: own !== undefined,
    placeholders: [...builtIn[occasion].placeholders],
  };
}
