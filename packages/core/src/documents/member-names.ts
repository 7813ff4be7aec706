const EDGE = 'a-zA-Z0-9\\u0080-\\uffff';
const MEMBER_NAME = new RegExp(`^[${EDGE}](?:[${EDGE}_ -]*[${EDGE}])?$`);

/** Whether the specification allows this text as a member name or a type. */
export function isMemberName(name: string): boolean {
  return MEMBER_NAME.test(name);
}

/** Whether this is an @-member, which every processor must ignore. */
export function isAtMember(name: string): boolean {
  return name.startsWith('@');
}
