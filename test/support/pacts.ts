/** A read of `path` that expects an integer `id`. */
export const interaction = (path, more) => ({
  description: `a read of ${path}`,
  request: { method: 'GET', path },
  response: {
    status: 200,
    headers: { 'Content-Type': 'application/json' },
    body: { id: 1 },
    matchingRules: { body: { '$.id': { matchers: [{ match: 'integer' }] } } },
  },
  ...more,
});

export const pactOf = (interactions, { consumer = 'Web', provider = 'Users', version = '3.0.0' } = {}) => ({
  consumer: { name: consumer },
  provider: { name: provider },
  interactions,
  metadata: { pactSpecification: { version } },
});
