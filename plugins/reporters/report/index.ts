import { definePlugin } from 'rubato-eda';

export default definePlugin({
  name: 'report',
  apiVersion: 1,
  apply(hooks) {
    hooks.register.tap('report', (registry) => {
      registry.extension('reporter', {
        name: 'html',
        summary: 'report.html and waveforms for each design; index.html and summary.csv for a batch',
        load: () => ({
          design: async (report) => (await import('./design-page.ts')).writeDesignPage(report),
          batch: async (report) =>
            report.results.length > 1 ? (await import('./index-page.ts')).writeIndexPage(report) : {},
        }),
      });
      registry.extension('reporter', {
        name: 'junit',
        summary: 'junit.xml in the output folder',
        load: () => ({ batch: async (report) => ({ 'junit.xml': (await import('./junit.ts')).writeJunit(report) }) }),
      });
      registry.extension('reporter', {
        name: 'github',
        summary: 'Annotations and a step summary, when run in GitHub Actions',
        load: () => ({
          batch: async (report) =>
            process.env.GITHUB_ACTIONS === 'true' ? (await import('./github.ts')).tellGithub(report) : {},
        }),
      });
    });
  },
});
