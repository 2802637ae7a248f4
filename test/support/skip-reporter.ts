import type { Reporter, TestModule, Vitest } from 'vitest/node';

/** Lists each skipped test with its reason, after the totals. Vitest's own reporter only counts them. */
export default class SkipReporter implements Reporter {
  private vitest!: Vitest;

  onInit(vitest: Vitest) {
    this.vitest = vitest;
  }

  onTestRunEnd(modules: readonly TestModule[]) {
    const { testNamePattern } = this.vitest.config;
    const lines = modules.flatMap((module) =>
      Array.from(module.children.allTests('skipped')).flatMap((test) => {
        if (testNamePattern && !testNamePattern.test(test.fullName.replaceAll(' > ', ' '))) return [];
        const reason = test.result().note ?? test.meta().skipReason ?? 'no reason given';
        return `  ${module.relativeModuleId} > ${test.fullName}: ${reason}`;
      }),
    );
    if (lines.length > 0) this.vitest.logger.log(['Skipped:', ...lines.sort(), ''].join('\n'));
  }
}
