import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

/** Slurm's tests mostly wait, so they go first and the rest run meanwhile. */
class SlurmFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number => (moduleId.includes("slurm") ? 0 : 1);
    return (await super.sort(files)).toSorted((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["test/package/**"],
    // Many tests wait on other processes, and by default a machine with two cores would run one at a time.
    maxWorkers: Math.max(3, availableParallelism() - 1),
    sequence: { sequencer: SlurmFirst },
    // A guard against hangs only. The longest test needs six minutes of an AVX2 core, which it shares.
    testTimeout: 1_200_000,
    hookTimeout: 600_000,
  },
});
