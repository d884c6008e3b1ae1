test('works', () => expect(2 + 2).toBe(4));
