const EDGE = 'a-zA-Z0-9\\u0080-\\uffff';
const MEMBER_NAME = new RegExp(`^[${EDGE}](?:[${EDGE}_ -]*[${EDGE}])?$`);
const EXTENSION_MEMBER = /^[a-zA-Z0-9]+:./;

/** Whether the specification allows this text as a member name or a type. */
export function isMemberName(name: string): boolean {
  return MEMBER_NAME.test(name);
}

/** An object's keys, without the members of extensions, and @-members, which must be ignored. */
export function ordinaryKeys(owner: object): string[] {
  return Object.keys(owner).filter((key) => !key.startsWith('@') && !EXTENSION_MEMBER.test(key));
}

/** Whether an object has a member that an extension defines. */
export function hasExtensionMember(owner: object): boolean {
  return Object.keys(owner).some((key) => EXTENSION_MEMBER.test(key));
}
