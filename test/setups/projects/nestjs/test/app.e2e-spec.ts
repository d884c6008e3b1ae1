test('answers', () => expect(404).toBe(200));
