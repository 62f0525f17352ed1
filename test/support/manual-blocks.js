// The code blocks of a page of the manual. One is a file when it begins with a comment that holds only the file's name.
const { readFileSync } = require('node:fs');
const { join } = require('node:path');

const FILE_COMMENT = /^(?:\/\/|#|--|<!--) ([\w./-]+\.\w+)(?: -->)?\n/;
const BEFORE_TYPESCRIPT_FILE = /^(?=\/\/ [\w./-]+\.ts$)/m;

function readPage(page) {
  return readFileSync(join(__dirname, '../..', page), 'utf8');
}

function blocksOf(page) {
  const fenced = readPage(page).matchAll(/^```(\w*)\n(.*?)^```$/gms);
  return [...fenced].flatMap(([, language, code]) =>
    code.split(BEFORE_TYPESCRIPT_FILE).map((text) => ({ language, text, file: FILE_COMMENT.exec(text)?.[1] })),
  );
}

/** The texts of a page whose blocks are all files, by their names. */
function filesOf(page) {
  const blocks = blocksOf(page);
  const nameless = blocks.find(({ file }) => !file);
  if (nameless) throw new Error(`This block of ${page} is no file:\n${nameless.text}`);
  return Object.fromEntries(blocks.map(({ file, text }) => [file, text]));
}

module.exports = { blocksOf, filesOf, readPage };
