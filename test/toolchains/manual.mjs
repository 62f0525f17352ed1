// The examples of the manual. A block is a file when it begins with a comment that holds only the file's name.
import assert from 'node:assert/strict';
import { blocksOf } from '../support/manual-blocks.js';
import { run } from './programs.mjs';
import { compile, COMPILER_OPTIONS, linkModules } from './project.mjs';
import { writeFiles } from './workspace.mjs';

/** Compiles the page's TypeScript blocks as one project of ES modules, whose imports need no extension. */
export async function compileExamples(workspace, page) {
  const examples = blocksOf(page).filter(({ language }) => language === 'ts');
  assert.ok(examples.length > 0, `${page} has no TypeScript example.`);
  const project = workspace.folder('examples');
  const options = { module: 'preserve', moduleDetection: 'force', noEmit: true };
  writeFiles(project, {
    'tsconfig.json': { compilerOptions: { ...COMPILER_OPTIONS, ...options } },
    ...Object.fromEntries(examples.map(({ file, text }, index) => [file ?? `example-${index + 1}.ts`, text])),
  });
  linkModules(project, await workspace.developmentModules());
  await compile(project);
}

/**
 * Does what the page says, in an empty folder: writes its files, runs its `sh` blocks, and compares each `text` block
 * with the end of what was last printed. Only the package comes from the tarball in place of the registry.
 */
export async function followPage(workspace, page) {
  const blocks = blocksOf(page);
  assert.ok(
    blocks.some(({ language }) => language === 'text'),
    `${page} shows no output.`,
  );
  const folder = workspace.folder('empty');
  const env = { TARBALL: await workspace.tarball() };
  let printed = '';
  for (const { language, text, file } of blocks) {
    if (language === 'sh') {
      const script = text.replace(/^(npm install.*) beanbatis(?=\s)/m, '$1 "$TARBALL"');
      printed = await run(folder, ['sh', '-e', '-c', script], env);
    } else if (language === 'text') {
      assert.equal(printed.slice(-text.length), text);
    } else {
      assert.ok(file, `This block of ${page} is no command, output or file:\n${text}`);
      writeFiles(folder, { [file]: text });
    }
  }
}
