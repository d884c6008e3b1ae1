test('adds', () => {});
test('rounds', () => { expect({ total: 20 }).toEqual({ total: 19.99 }); });
test('taxes', () => { null.rate; });
test.skip('ships', () => {});
describe('cache', () => { afterAll(() => { throw new Error('busy'); }); test('warms', () => {}); });
