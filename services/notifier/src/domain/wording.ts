import type { FieldError, WordedOccasion } from '@countersign/contracts';

export interface Wording {
  subject: string;
  body: string;
}

const ofRequest = ['recipient', 'title', 'action', 'requester', 'state', 'priority'] as const;
const ofStage = [...ofRequest, 'stage', 'deadline'] as const;

export type Placeholder = (typeof ofStage)[number] | 'by' | 'ticket' | 'outcome' | 'until';

export const builtIn: Record<WordedOccasion, Wording & { placeholders: readonly Placeholder[] }> = {
  'stage-opened': {
    subject: 'Approval needed: {{title}}',
    body: '{{requester}} asks for approval by {{deadline}}.',
    placeholders: ofStage,
  },
  escalated: {
    subject: 'Escalated: {{title}}',
    body: 'A request from {{requester}} has been escalated, and needs an answer by {{deadline}}.',
    placeholders: ofStage,
  },
  reminded: {
    subject: 'Reminder: {{title}}',
    body: 'A request from {{requester}} still needs an answer by {{deadline}}.',
    placeholders: ofStage,
  },
  reassigned: {
    subject: 'Reassigned to you: {{title}}',
    body: 'You have taken the place of {{by}} on a request that needs an answer by {{deadline}}.',
    placeholders: [...ofStage, 'by'],
  },
  'stage-closed': {
    subject: 'No answer needed: {{title}}',
    body: 'The stage {{stage}} has closed, and no longer needs your answer.',
    placeholders: [...ofRequest, 'stage'],
  },
  settled: {
    subject: 'No answer needed: {{title}}',
    body: 'The request is now {{outcome}}, and no longer needs your answer.',
    placeholders: [...ofRequest, 'outcome'],
  },
  overridden: {
    subject: 'Overridden: {{title}}',
    body: 'Two admins approved the request without your answer, for the incident {{ticket}}.',
    placeholders: [...ofRequest, 'ticket'],
  },
  question: {
    subject: 'Question: {{title}}',
    body: '{{by}} has a question about your request.',
    placeholders: [...ofRequest, 'by'],
  },
  answer: {
    subject: 'Answer: {{title}}',
    body: '{{by}} has answered your question.',
    placeholders: [...ofRequest, 'by'],
  },
  decided: {
    subject: 'Request {{outcome}}: {{title}}',
    body: 'Your request is now {{outcome}}.',
    placeholders: [...ofRequest, 'outcome'],
  },
  finished: {
    subject: 'Execution {{outcome}}: {{title}}',
    body: 'The execution of your request {{outcome}}.',
    placeholders: [...ofRequest, 'outcome'],
  },
  delegated: {
    subject: '{{by}} has delegated to you',
    body: 'Until {{until}}, you may vote in the place of {{by}}.',
    placeholders: ['recipient', 'by', 'until'],
  },
};

const placeholder = /\{\{([^{}]*)\}\}/g;

/** One pass, so a value that looks like a placeholder stays as it is. */
export function fill(template: string, values: Partial<Record<string, string>>): string {
  return template.replaceAll(placeholder, (_, name: string) => values[name.trim()] ?? '');
}

export function wordingFaults(occasion: WordedOccasion, wording: Wording): FieldError[] {
  const known: readonly string[] = builtIn[occasion].placeholders;
  return (['subject', 'body'] as const).flatMap((field) =>
    [...wording[field].matchAll(placeholder)]
      .filter(([, name = '']) => !known.includes(name.trim()))
      .map(([text]) => ({ field, message: `holds ${text}, which is not one of: ${known.join(', ')}` })),
  );
}
