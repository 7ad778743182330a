import { nobody, type ServiceName } from '@countersign/contracts';
import { destination, type Logger, pino, stdTimeFunctions } from 'pino';
import { type Context, traceIdOf } from '../context.ts';
import { describeFault } from '../faults.ts';
import type { Settings } from './settings.ts';

/** Ids, counts and codes. Objects do not fit, so a body or a person cannot be logged by accident. */
export type LogFields =
  | Record<string, string | number | boolean | null | undefined>
  | { fault: unknown; [field: string]: unknown };

/** JSON lines. They carry trace, tenant and principal ids, and never a secret or personal data. */
export class Log {
  private constructor(private readonly logger: Logger) {}

  static open(service: ServiceName, { logLevel, logFile }: Pick<Settings, 'logLevel' | 'logFile'>): Log {
    const options = {
      level: logLevel,
      base: { service },
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (level: string) => ({ level }) },
      serializers: { fault: describeFault },
    };
    return new Log(pino(options, destination({ dest: logFile ?? 1, sync: true, mode: 0o600 })));
  }

  about({ trace, tenantId, caller }: Context): Log {
    const principalId = caller.id === nobody ? undefined : caller.id;
    return new Log(this.logger.child({ traceId: traceIdOf(trace), tenantId, principalId }));
  }

  get showsDebug(): boolean {
    return this.logger.isLevelEnabled('debug');
  }

  debug(fields: LogFields, message: string): void {
    this.logger.debug(fields, message);
  }

  info(fields: LogFields, message: string): void {
    this.logger.info(fields, message);
  }

  warn(fields: LogFields, message: string): void {
    this.logger.warn(fields, message);
  }

  error(fields: LogFields, message: string): void {
    this.logger.error(fields, message);
  }
}
