import { expect } from 'storybook/test';

export default { render: () => '<p>Sum</p>' };
export const Works = { play: () => expect(2 + 2).toBe(4) };
export const Old = { play: () => expect(1 + 1).toBe(3) };
