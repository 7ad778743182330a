CREATE SCHEMA "audit";
--> statement-breakpoint
CREATE TABLE "audit"."dead_letters" (
	"tenant_id" uuid NOT NULL,
	"id" uuid NOT NULL,
	"consumer" text NOT NULL,
	"subject" text NOT NULL,
	"message" "bytea" NOT NULL,
	"reason" text NOT NULL,
	"attempts" integer NOT NULL,
	"failed_at" timestamp with time zone NOT NULL,
	CONSTRAINT "dead_letters_tenant_id_id_pk" PRIMARY KEY("tenant_id","id")
);
--> statement-breakpoint
CREATE TABLE "audit"."frontiers" (
	"tenant_id" uuid PRIMARY KEY NOT NULL,
	"size" bigint NOT NULL,
	"peaks" "bytea" NOT NULL
);
--> statement-breakpoint
CREATE TABLE "audit"."holds" (
	"tenant_id" uuid NOT NULL,
	"id" uuid NOT NULL,
	"matter" text NOT NULL,
	"request_id" uuid,
	"placed_by" uuid NOT NULL,
	"placed_at" timestamp with time zone NOT NULL,
	CONSTRAINT "holds_tenant_id_id_pk" PRIMARY KEY("tenant_id","id")
);
--> statement-breakpoint
CREATE TABLE "audit"."idempotency_keys" (
	"tenant_id" uuid NOT NULL,
	"principal_id" uuid NOT NULL,
	"key" text NOT NULL,
	"fingerprint" "bytea" NOT NULL,
	"answer" "bytea" NOT NULL,
	"expires_at" timestamp with time zone NOT NULL,
	CONSTRAINT "idempotency_keys_tenant_id_principal_id_key_pk" PRIMARY KEY("tenant_id","principal_id","key")
);
--> statement-breakpoint
CREATE TABLE "audit"."leaves" (
	"tenant_id" uuid NOT NULL,
	"at" timestamp with time zone NOT NULL,
	"event_id" uuid NOT NULL,
	"index" bigint NOT NULL,
	"actor_id" uuid,
	"request_id" uuid,
	"sequence" integer,
	"type" text NOT NULL,
	"outcome" text NOT NULL,
	"data" "bytea" NOT NULL,
	CONSTRAINT "leaves_tenant_id_at_event_id_pk" PRIMARY KEY("tenant_id","at","event_id")
);
--> statement-breakpoint
CREATE TABLE "audit"."log_keys" (
	"tenant_id" uuid NOT NULL,
	"generation" integer NOT NULL,
	"verifier_key" text NOT NULL,
	"sealed" "bytea",
	"retired_at" timestamp with time zone,
	"retired_at_size" bigint,
	CONSTRAINT "log_keys_tenant_id_generation_pk" PRIMARY KEY("tenant_id","generation")
);
--> statement-breakpoint
CREATE TABLE "audit"."outbox" (
	"tenant_id" uuid NOT NULL,
	"id" uuid NOT NULL,
	"messages" text NOT NULL,
	"due_at" timestamp with time zone,
	"stream_sequence" bigint,
	"last_event_id" uuid,
	"expires_at" timestamp with time zone,
	CONSTRAINT "outbox_tenant_id_id_pk" PRIMARY KEY("tenant_id","id")
);
--> statement-breakpoint
CREATE TABLE "audit"."processed_events" (
	"tenant_id" uuid NOT NULL,
	"consumer" text NOT NULL,
	"event_id" uuid NOT NULL,
	"expires_at" timestamp with time zone NOT NULL,
	CONSTRAINT "processed_events_tenant_id_consumer_event_id_pk" PRIMARY KEY("tenant_id","consumer","event_id")
);
--> statement-breakpoint
CREATE TABLE "audit"."retention" (
	"tenant_id" uuid PRIMARY KEY NOT NULL,
	"periods" jsonb DEFAULT '{"standard":"3y","financial":"7y","log":"7y","deliveries":"90d"}'::jsonb NOT NULL,
	"due_at" timestamp with time zone DEFAULT now() + interval '1 day' NOT NULL,
	"last_run_at" timestamp with time zone,
	"last_failure" text
);
--> statement-breakpoint
CREATE TABLE "audit"."subtrees" (
	"tenant_id" uuid NOT NULL,
	"last_leaf" bigint NOT NULL,
	"hashes" "bytea" NOT NULL,
	CONSTRAINT "subtrees_tenant_id_last_leaf_pk" PRIMARY KEY("tenant_id","last_leaf")
);
--> statement-breakpoint
CREATE INDEX "idempotency_keys_expiry" ON "audit"."idempotency_keys" USING btree ("expires_at");--> statement-breakpoint
CREATE INDEX "leaves_index" ON "audit"."leaves" USING btree ("tenant_id","index");--> statement-breakpoint
CREATE INDEX "leaves_request" ON "audit"."leaves" USING btree ("tenant_id","request_id") WHERE request_id is not null;--> statement-breakpoint
CREATE INDEX "leaves_actor" ON "audit"."leaves" USING btree ("tenant_id","actor_id","at") WHERE actor_id is not null;--> statement-breakpoint
CREATE INDEX "leaves_type" ON "audit"."leaves" USING btree ("tenant_id","type","at") WHERE type not in ('request.submitted', 'request.stage-opened', 'request.voted', 'request.approved');--> statement-breakpoint
CREATE INDEX "leaves_outcome" ON "audit"."leaves" USING btree ("tenant_id","outcome","at") WHERE outcome not in ('ok', 'approved');--> statement-breakpoint
CREATE INDEX "outbox_due" ON "audit"."outbox" USING btree ("due_at") WHERE due_at is not null;--> statement-breakpoint
CREATE INDEX "outbox_published" ON "audit"."outbox" USING btree ("stream_sequence") WHERE stream_sequence is not null;--> statement-breakpoint
CREATE INDEX "outbox_expiry" ON "audit"."outbox" USING btree ("expires_at") WHERE expires_at is not null;--> statement-breakpoint
CREATE INDEX "processed_events_expiry" ON "audit"."processed_events" USING btree ("expires_at");--> statement-breakpoint
CREATE INDEX "retention_due" ON "audit"."retention" USING btree ("due_at");