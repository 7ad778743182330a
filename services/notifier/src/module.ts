import { Module } from '@nestjs/common';
import { ListDeliveries } from './list-deliveries.ts';
import { Mailer } from './mailer.ts';
import { OnApproversAsked } from './on-approvers-asked.ts';
import { SendDeliveries } from './send-deliveries.ts';

@Module({ controllers: [OnApproversAsked, ListDeliveries], providers: [Mailer, SendDeliveries] })
export class NotifierModule {}
