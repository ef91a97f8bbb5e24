const graphql = require('graphql');

const schema = graphql.buildSchema(`
  interface Named { name: String! }
  "A drink" type Tea implements Named { name: String!, price(currency: Currency = EUR): Float, old: Int @deprecated }
  type Cup implements Named { name: String! }
  union Item = Tea | Cup
  enum Currency { EUR USD }
  input Order { names: [String!]!, count: Int = 1 }
  type Query { items: [Item], fails: String! }
  type Mutation { order(order: Order!): Int }
  type Subscription { ticks: Int }
`);

const rootValue = {
  items: async () => [
    { __typename: 'Tea', name: 'Green', price: ({ currency }) => (currency === 'EUR' ? 3 : 3.5) },
    Promise.resolve({ __typename: 'Cup', name: 'Mug' }),
    Promise.reject(new Error('sold out')),
  ],
  fails: () => null,
  order: ({ order }) => order.names.length * order.count,
  async *ticks() {
    yield* [{ ticks: 1 }, { ticks: 2 }];
  },
};

const SOURCES = [
  '{ items { ...Name ... on Tea { usd: price(currency: USD) price @skip(if: false) } } } fragment Name on Named { name }',
  'mutation ($order: Order!) { order(order: $order) }',
  '{ fails }',
  '{ itemz { name } items(first: 1) }',
  '{ items ',
];

async function main() {
  const variableValues = { order: { names: ['Green', 'Black'] } };
  for (const source of SOURCES)
    console.log(JSON.stringify(await graphql.graphql({ schema, source, rootValue, variableValues })));
  const document = graphql.parse('subscription { ticks }');
  for await (const tick of await graphql.subscribe({ schema, document, rootValue })) console.log(JSON.stringify(tick));
  const copy = graphql.buildClientSchema(graphql.introspectionFromSchema(schema));
  const extended = graphql.extendSchema(copy, graphql.parse('extend type Cup { size: Int }'));
  console.log(
    graphql.printSchema(graphql.lexicographicSortSchema(extended)),
    graphql.findBreakingChanges(extended, copy),
  );
  console.log(graphql.print(graphql.parse(SOURCES[0])));
}

main();
