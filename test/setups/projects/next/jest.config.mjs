import nextJest from 'next/jest.js';

const createJestConfig = nextJest({ dir: './' });
const config = { coverageProvider: 'v8' };

export default createJestConfig(config);
