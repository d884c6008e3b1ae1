import { qmexpect } from 'qmexpect/vitest';
import { defineConfig } from 'vitest/config';

export default defineConfig({ plugins: [qmexpect()], test: { globals: true } });
