import { playwright } from '@vitest/browser-playwright';

export default {
  plugins: [],
  test: {
    globals: true,
    browser: {
      enabled: true,
      headless: true,
      provider: playwright({ launchOptions: { executablePath: process.env.CHROMIUM_PATH } }),
      instances: [{ browser: 'chromium' }],
    },
  },
};
