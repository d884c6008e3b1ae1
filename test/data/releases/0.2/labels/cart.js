test('rounds', () => { expect(20, 'the total').toBe(19.99); });
