import { Module } from '@nestjs/common';
import { FireTimers } from './fire-timers.ts';
import { OnTimerSet } from './on-timer-set.ts';

@Module({ controllers: [OnTimerSet], providers: [FireTimers] })
export class EscalationSchedulerModule {}
