import { vi } from 'vitest';

// Test files share their workers, to save a start each. No state of our modules passes from one to the next.
vi.resetModules();
