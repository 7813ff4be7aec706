import { IdAttribute, Resource, Schema, ToOne } from '@resourcery/core';

@Resource('nodes')
class Node {
  @IdAttribute() id: number = 1;
  @ToOne(() => Node) next: Node | null = null;
}

test.each([
  [{ include: 'next,next.next' }, 'include takes a list, such as ["next", "next.next"].'],
  [{ fields: { nodes: 'next' } }, 'Each type in fields takes a list, such as ["next"].'],
])('a string in place of a list is refused with the fix: %j', (options, message) => {
  const { serializer } = new Schema(Node);

  expect(() => serializer.serialize(new Node(), options as never)).toThrow(message);
  expect(() => serializer.stringify(new Node(), options as never)).toThrow(message);
});
