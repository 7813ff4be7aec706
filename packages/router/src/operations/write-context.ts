import type { Schema } from '@resourcery/core';
import type { UnitOfWork } from '@resourcery/store/internal';

import type { EventHook, EventOf, HookRunner } from '../hooks/hook-runner';
import type { ScopedReader } from '../loading/scoped-reader';
import type { Application } from '../model/application';
import type { LocalIds } from '../parse/local-ids';
import type { Access } from '../policy/access';

/** What a write works with. Its unit of work is not scoped, so it never leaves this folder. */
export interface WriteContext {
  readonly application: Application;
  readonly access: Access;
  readonly hooks: HookRunner;
  readonly reader: ScopedReader;
  readonly localIds: LocalIds;
  readonly unit: UnitOfWork;
}

/** Runs a write's hook, if the controller has it, and stores whatever it changed. */
export async function runWriteHook<Name extends EventHook>(
  { hooks, unit }: WriteContext,
  schema: Schema,
  hook: Name,
  event: () => EventOf<Name>,
): Promise<void> {
  if (!hooks.has(schema, hook)) return;

  await hooks.run<EventHook>(schema, hook, event);
  await unit.flush();
}
