import type { EntityMetadata, EntitySubscriberInterface } from 'typeorm';

/** An event that an entity's listeners and the DataSource's subscribers can both handle. */
export type EntityEvent =
  'afterLoad' | `${'before' | 'after'}${'Insert' | 'Update' | 'Remove' | 'SoftRemove'}`;

function listensTo(subscriber: EntitySubscriberInterface, { target }: EntityMetadata): boolean {
  const wanted = subscriber.listenTo?.() ?? Object;

  return (
    wanted === Object || wanted === target || Object.prototype.isPrototypeOf.call(wanted, target)
  );
}

/** Whether any listener or subscriber handles one of the events. Subscribers may be added at any time. */
export function isObserved(entity: EntityMetadata, ...events: EntityEvent[]): boolean {
  return events.some(
    (event) =>
      entity[`${event}Listeners`].length > 0 ||
      entity.dataSource.subscribers.some((one) => event in one && listensTo(one, entity)),
  );
}
