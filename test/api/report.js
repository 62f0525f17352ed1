// API Extractor's report of an entry point's signatures. Run as a program, this writes the reports beside it.
const { mkdtempSync, readFileSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { basename, join } = require('node:path');
const { Extractor, ExtractorConfig } = require('@microsoft/api-extractor');
const packageJson = require('../../package.json');

const root = join(__dirname, '../..');
const compilerOptions = { module: 'node20', lib: ['es2023', 'esnext.disposable'], types: ['node'], skipLibCheck: true };

function reportFileOf(entry) {
  return join(__dirname, `${basename(packageJson.exports[entry].types, '.d.ts')}.api.md`);
}

function extract(declarations, folder) {
  const configObject = {
    projectFolder: root,
    mainEntryPointFilePath: declarations,
    newlineKind: 'lf',
    compiler: { overrideTsconfig: { compilerOptions, files: [declarations] } },
    apiReport: {
      enabled: true,
      // A change to a type that only a signature names breaks a program just as well.
      includeForgottenExports: true,
      reportFileName: 'report',
      reportFolder: folder,
      reportTempFolder: folder,
    },
  };
  const config = ExtractorConfig.prepare({ configObject, packageJsonFullPath: join(root, 'package.json') });
  const { succeeded } = Extractor.invoke(config, {
    localBuild: true,
    messageCallback(message) {
      message.handled = message.logLevel !== 'error';
    },
  });
  if (!succeeded) throw new Error(`API Extractor cannot read ${declarations}.`);
  return readFileSync(join(folder, 'report.api.md'), 'utf8');
}

/** Without the notes on doc comments, so that only a signature changes it. */
function reportOf(entry) {
  const folder = mkdtempSync(join(tmpdir(), 'beanbatis-api-'));
  try {
    return extract(join(root, packageJson.exports[entry].types), folder).replace(/^ *\/\/ .*\n/gm, '');
  } finally {
    rmSync(folder, { recursive: true });
  }
}

if (require.main === module) {
  const entries = Object.keys(packageJson.exports).filter((entry) => packageJson.exports[entry].types);
  for (const entry of entries) writeFileSync(reportFileOf(entry), reportOf(entry));
}

module.exports = { reportFileOf, reportOf };
