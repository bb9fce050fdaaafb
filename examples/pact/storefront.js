/** The consumer: what a storefront asks of the sample API, through a Playwright request context. */
export function createStorefront(api) {
  return {
    async priceList(shopId) {
      const reply = await api.get(`/shops/${shopId}/products`, { params: { limit: 20 }, failOnStatusCode: true });
      return (await reply.json()).map(({ name, price }) => `${name}: €${price.toFixed(2)}`);
    },

    /** Undefined for a product that is no longer sold. */
    async categoryOf(shopId, productId) {
      const reply = await api.get(`/shops/${shopId}/products/${productId}`);
      if (reply.status() === 404) return undefined;
      if (!reply.ok()) throw new Error(`The market answered ${reply.status()}`);
      return (await reply.json()).category;
    },
  };
}
