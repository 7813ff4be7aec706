/** The statements that ask nothing of this server, as `[statement ids, reason]`. */
export const NOT_BINDING = [
  ['request-content-type request-accept response-ignore-parameters', 'They bind clients.'],
  [
    'create-client-generated-ids-key',
    'It binds the client that picks an id. The server enforces uniqueness within a type.',
  ],
  ['resource-attributes-reserve-members', 'The text of 1.1 has dropped this rule.'],
  [
    'create-responses-202 update-resource-202-status updating-relationship-202-status delete-202-status',
    'They apply to a server that answers before a write is done, and this one commits first.',
  ],
  [
    'update-resource-200-meta update-resource-200-meta-representation',
    'They apply to an update that is answered with meta alone, and this server sends the resource.',
  ],
];
