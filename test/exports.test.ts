import { expect, test } from 'vitest';

test('the exported names are as they were pinned', async () => {
  const modules = await Promise.all([
    import('rubato-eda'),
    import('rubato-eda/model'),
    import('rubato-eda/kernel'),
    import('rubato-eda/testing'),
  ]);
  const lines = ['.', './model', './kernel', './testing'].flatMap((entry, at) =>
    Object.keys(modules[at])
      .sort()
      .map((name) => `${entry} ${name}\n`),
  );
  await expect(lines.join('')).toMatchFileSnapshot('fixtures/exports.txt');
});
