import { defineConfig } from 'vite';

export default defineConfig({
  // Relative addresses, so that the site works from any folder.
  base: './',
  appType: 'mpa',
  build: { outDir: '../target/web', emptyOutDir: true, modulePreload: false, reportCompressedSize: false },
});
