import { defineConfig } from "vitest/config";

/** These need the network, and rebuild the checkout, so they run apart from the rest. */
export default defineConfig({
  test: {
    include: ["test/package/*.test.ts"],
    maxWorkers: 2,
    testTimeout: 900_000,
    hookTimeout: 600_000,
  },
});
