import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { defineConfig } from '@playwright/test';

function findChromium(): string {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const found = process.env.CHROMIUM ?? names.flatMap((name) => folders.map((it) => join(it, name))).find(existsSync);
  if (!found) throw new Error('The tests need Chromium on the PATH, or its path in CHROMIUM.');
  return found;
}

export default defineConfig({
  testDir: 'tests',
  outputDir: '../target/web-tests',
  reporter: 'list',
  timeout: 180_000,
  expect: { timeout: 30_000 },
  workers: 1,
  fullyParallel: true,
  use: {
    actionTimeout: 30_000,
    launchOptions: { executablePath: findChromium(), args: ['--disable-background-networking'] },
  },
  projects: [
    { name: 'tests', testMatch: '*.spec.ts' },
    { name: 'bench', testMatch: 'speed.bench.ts' },
  ],
});
