import { randomBytes } from 'node:crypto';
import { basicLogin, type Behaviour, type Received } from './loopback.ts';

export class FakeServiceNow {
  readonly login = { username: 'countersign', password: randomBytes(12).toString('hex') };
  readonly records: Record<string, string>[] = [];
  /** What the next writes meet, after they have taken effect. */
  readonly lostAnswers: Behaviour[] = [];
  ignoresQueries = false;

  answer(request: Received): Behaviour {
    const { method, url, body } = request;
    const error = (status: number): Behaviour => ({
      status,
      json: { error: { message: 'No', detail: null } },
    });
    if (basicLogin(request) !== `${this.login.username}:${this.login.password}`) return error(401);
    const [path, sysId] = /^\/api\/now\/table\/change_request(?:\/(\w+))?$/.exec(url.pathname) ?? [];
    if (!path) return error(400);

    if (method === 'GET') {
      const terms = this.ignoresQueries ? [] : (url.searchParams.get('sysparm_query') ?? '').split('^');
      const pairs = terms.map((term) => term.split('='));
      return {
        json: {
          result: this.records.filter((row) => pairs.every(([name = '', value]) => row[name] === value)),
        },
      };
    }
    if (method === 'POST') this.records.push({ sys_id: randomBytes(16).toString('hex') });
    const record = method === 'POST' ? this.records.at(-1) : this.records.find((row) => row.sys_id === sysId);
    if (!record) return error(404);
    Object.assign(record, JSON.parse(body));
    return this.lostAnswers.shift() ?? { status: method === 'POST' ? 201 : 200, json: { result: record } };
  }
}
