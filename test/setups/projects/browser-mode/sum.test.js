test('works', () => expect(2 + 2).toBe(4));
test('old', () => expect(1 + 1).toBe(3));
