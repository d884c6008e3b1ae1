const { expect, test } = require('@playwright/test');

test('adds', () => expect(1 + 1).toBe(2));
test('rounds', () => expect({ total: 20 }).toEqual({ total: 19 }));
test('converts', () => expect(process.env.CURRENCY).toBe('EUR'));
