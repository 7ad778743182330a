import { readFileSync } from 'node:fs';
import { join } from 'node:path';

interface Fields {
  known: string[];
  required: string[];
}

interface Described {
  parameters?: { name: string; in: string; required?: boolean }[];
  requestBody?: { content: Record<string, { schema: { properties: object; required: string[] } }> };
}

const root = process.env.COUNTERSIGN_TEST_VECTORS;
if (!root) {
  process.stderr.write(
    'COUNTERSIGN_TEST_VECTORS is unset, so calls are not checked against the OpenAPI files of Slack and Twilio.\n',
  );
}

function pathsOf(file: string): Record<string, Record<string, Described>> | undefined {
  return root ? JSON.parse(readFileSync(join(root, file), 'utf8')).paths : undefined;
}

const slack = pathsOf('slack-openapi/slack-web-subset.json');
const twilio = pathsOf('twilio-openapi/twilio-messages-subset.json');

/** What is wrong with a call's field names, by Slack's own description. The token travels in a header. */
export function slackFieldFaults(method: string, names: string[]): string[] {
  if (!slack) return [];
  const parameters = Object.values(slack[`/${method}`] ?? {})[0]?.parameters?.filter(
    ({ name }) => name !== 'token',
  );
  if (!parameters) return [`${method} is not a method`];
  const required = parameters.filter((each) => each.required).map(({ name }) => name);
  return faultsOf(names, { known: parameters.map(({ name }) => name), required });
}

export function twilioFieldFaults(names: string[]): string[] {
  if (!twilio) return [];
  const { content } = twilio['/2010-04-01/Accounts/{AccountSid}/Messages.json']?.post?.requestBody ?? {};
  const { properties = {}, required = [] } = content?.['application/x-www-form-urlencoded']?.schema ?? {};
  return faultsOf(names, { known: Object.keys(properties), required });
}

function faultsOf(names: string[], { known, required }: Fields): string[] {
  return [
    ...names.filter((name) => !known.includes(name)).map((name) => `${name} is unknown`),
    ...required.filter((name) => !names.includes(name)).map((name) => `${name} is missing`),
  ];
}
