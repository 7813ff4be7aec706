import { pointerTo, quote, sameJson } from '../documents/json';
import { isMemberName, ordinaryKeys } from '../documents/member-names';
import type { Problems } from '../errors/problems';
import {
  pointerToField,
  type AttributeSchema,
  type FieldSchema,
  type RelationshipSchema,
} from '../schema/members';
import type { Schema } from '../schema/schema';
import { decodeMerged } from '../values/merge-input';
import { checkAllText } from '../values/structures';
import { refuse, ValueError } from '../values/value-type';
import type { IdentifierInput, LinkageInput, ResourceInput } from './resource-input';
import { validateValue } from './validation';

/**
 * An existing resource as the client sees it. Sending a read-only field back unchanged is no error.
 */
export interface CurrentState {
  readonly instance: object;
  /** Whether the attribute is readable and has this JSON form. */
  hasValue(attribute: AttributeSchema, json: unknown): boolean | Promise<boolean>;
  /** Whether the relationship is readable and has exactly these members. */
  hasMembers(
    relationship: RelationshipSchema,
    members: readonly IdentifierInput[],
  ): boolean | Promise<boolean>;
}

/** What one write may change, and what it tolerates. */
export interface InputRules {
  /** Absent on create. */
  readonly current?: CurrentState;
  /** Narrows what the schema allows, for one caller. */
  readonly mayWrite?: (field: FieldSchema) => boolean;
  readonly dropsUnknown?: boolean;
  readonly dropsReadOnly?: boolean;
}

/** A client's fields, checked. Relatives are not resolved yet. */
export interface CheckedFields {
  /** The model's values, by property. */
  readonly values: Record<string, unknown>;
  readonly linkage: Map<RelationshipSchema, readonly IdentifierInput[]>;
}

/** Says why a client may not set a field, or nothing if it may. */
export function readOnlyReason(
  field: FieldSchema,
  isNew: boolean,
  rules: InputRules,
): string | undefined {
  if (field.readOnly) return `"${field.name}" is read-only.`;
  if (field.immutable && !isNew) return `"${field.name}" can only be set on create.`;
  if (rules.mayWrite?.(field) === false) return `You may not write "${field.name}".`;

  return undefined;
}

/** Whether an instance's attribute serializes to this JSON value. */
export function serializesAs(attribute: AttributeSchema, instance: object, json: unknown): boolean {
  const { type, access, writeOnly } = attribute;
  if (writeOnly) return false;

  const serialized = type.encode(access.get(instance) ?? null);
  if (sameJson(serialized, json)) return true;
  if (json === null || serialized === null) return false;

  try {
    const sent = type.check(json);
    const unpadded = (digits: unknown): string =>
      String(digits).replace(/\.0*$|(\.\d*?[1-9])0+$/, '$1');

    return type.kind === 'decimal'
      ? unpadded(sent) === unpadded(serialized)
      : sameJson(sent, serialized);
  } catch (error) {
    if (error instanceof ValueError) return false;
    throw error;
  }
}

/** Converts a client's value to the model's, keeping the parts that responses hide or mask. */
function readValue(attribute: AttributeSchema, input: unknown, current?: CurrentState): unknown {
  const { type, access, nullable, writeOnly, needs } = attribute;
  const { stored } = type;
  let decode = type.decode;

  if (stored && current && !writeOnly) {
    const currentValue = access[needs.length === 0 ? 'get' : 'getStored'](current.instance) ?? null;
    const [serialized, storedJson] = [type.encode(currentValue), stored.encode(currentValue)];

    if (!sameJson(serialized, storedJson)) {
      if (sameJson(input, serialized)) return currentValue;

      decode = (json): unknown =>
        decodeMerged(stored, json, { value: currentValue, serialized, stored: storedJson });
    }
  }

  if (input === null) return nullable ? null : refuse('must not be null');

  const json = type.check(input);
  checkAllText(json);

  return json !== null && decode ? decode(json) : json;
}

/** Checks linkage against a relationship's kind and targets, and gives it as a list. */
export function readLinkage(
  relationship: RelationshipSchema,
  linkage: LinkageInput,
  pointer: string,
  problems: Problems,
): readonly IdentifierInput[] {
  const { name, kind, targets } = relationship;
  const isList = Array.isArray(linkage);
  const members = (isList ? linkage : linkage === null ? [] : [linkage]) as IdentifierInput[];

  // Either kind of "nothing" clears either kind of relationship.
  if (members.length > 0 && isList !== (kind === 'to-many')) {
    const expected = isList ? 'one identifier or null' : 'an array of identifiers';
    problems.add('invalid-document', `"${name}" is a ${kind}: send ${expected}.`, pointer);

    return [];
  }

  members.forEach(({ type }, index) => {
    if (targets.length > 0 && !targets.some((target) => target.type === type)) {
      const detail = `"${name}" holds ${targets.map((target) => target.type).join(' or ')}, not ${quote(type)}.`;

      problems.add('type-mismatch', detail, `${pointer}${isList ? `/${index}` : ''}/type`);
    }
  });

  return members;
}

/** Reads one resource object's fields under a schema's rules. What is wrong goes to `problems`. */
export class FieldReader {
  private readonly fields: CheckedFields = { values: {}, linkage: new Map() };

  constructor(
    private readonly schema: Schema,
    private readonly rules: InputRules,
    private readonly problems: Problems,
  ) {}

  async read({ attributes = {}, relationships = {} }: ResourceInput): Promise<CheckedFields> {
    for (const name of ordinaryKeys(attributes)) {
      const field = this.schema.field(name);
      const json = attributes[name];

      if (field?.kind !== 'attribute') this.reportUnknown('attributes', name, field);
      else if (this.readOnlyReason(field)) await this.readOnlyAttribute(field, json);
      else if (json !== undefined && this.attribute(field, json) && field.validate) {
        await validateValue(field, this.fields.values[field.property], this.problems);
      }
    }

    for (const name of ordinaryKeys(relationships)) {
      const field = this.schema.field(name);

      if (!field || field.kind === 'attribute') this.reportUnknown('relationships', name, field);
      else await this.relationship(field, relationships[name]?.data ?? null);
    }

    return this.fields;
  }

  private readOnlyReason(field: FieldSchema): string | undefined {
    const isNew = !this.rules.current;

    if (field.kind === 'to-many' && !field.replace && !isNew) {
      return `"${field.name}" cannot be replaced. Add and remove its members instead.`;
    }

    return readOnlyReason(field, isNew, this.rules);
  }

  /** Reads an attribute, and returns whether it has a value to validate. */
  private attribute(attribute: AttributeSchema, input: unknown): boolean {
    try {
      const value = readValue(attribute, input, this.rules.current);

      this.fields.values[attribute.property] = value;

      return input !== null;
    } catch (error) {
      this.problems.addValueError(error, attribute.name, pointerToField(attribute));

      return false;
    }
  }

  private async readOnlyAttribute(attribute: AttributeSchema, json: unknown): Promise<void> {
    const { current, dropsReadOnly } = this.rules;

    // Some clients send every attribute of a new record, with null for those that they left alone.
    if (dropsReadOnly || (current ? await current.hasValue(attribute, json) : json === null)) {
      return;
    }

    this.refuseReadOnly(attribute);
  }

  private async relationship(
    relationship: RelationshipSchema,
    linkage: LinkageInput,
  ): Promise<void> {
    const { current, dropsReadOnly } = this.rules;
    const isReadOnly = this.readOnlyReason(relationship) !== undefined;
    if (isReadOnly && dropsReadOnly) return;

    const pointer = pointerToField(relationship);
    const members = readLinkage(relationship, linkage, `${pointer}/data`, this.problems);

    if (isReadOnly) {
      const isUnchanged = current
        ? await current.hasMembers(relationship, members)
        : members.length === 0;

      if (!isUnchanged) this.refuseReadOnly(relationship);
    } else if (relationship.required && members.length === 0) {
      const detail = `"${relationship.name}" is required, so it cannot be empty.`;

      this.problems.add('required', detail, pointer);
    } else {
      this.fields.linkage.set(relationship, members);
    }
  }

  private refuseReadOnly(field: FieldSchema): void {
    this.problems.add('read-only', this.readOnlyReason(field) ?? '', pointerToField(field));
  }

  private reportUnknown(member: string, name: string, misplaced: FieldSchema | undefined): void {
    if (this.rules.dropsUnknown || this.problems.isFull) return;

    const pointer = pointerTo('/data', member, name);

    if (!isMemberName(name) || name === 'id' || name === 'type') {
      this.problems.add('invalid-document', `No field can be named ${quote(name)}.`, pointer);
    } else {
      const detail = misplaced
        ? `${quote(name)} does not belong in "${member}".`
        : `${this.schema.type} has no field ${quote(name)}.`;

      this.problems.add('unknown-field', detail, pointer);
    }
  }
}

/** Reports the required fields for which `isGiven` is false. */
export function reportMissing(
  schema: Schema,
  isGiven: (field: FieldSchema) => boolean,
  problems: Problems,
): void {
  for (const field of schema.fields) {
    const isClientWritable = !field.readOnly && schema.field(field.name) === field;

    if (field.required && isClientWritable && !isGiven(field)) {
      problems.add('required', `"${field.name}" is required.`, pointerToField(field));
    }
  }
}

/** Whether a resource object has a member for the field, whatever its value. */
export function includesField(input: ResourceInput, field: FieldSchema): boolean {
  const members = field.kind === 'attribute' ? input.attributes : input.relationships;

  return (
    members !== undefined && Object.hasOwn(members, field.name) && members[field.name] !== undefined
  );
}
