import { extname, join, resolve } from 'node:path';
import { isDeclarationFile } from '../../declarations/syntax/module-files';
import { ConfigurationError, located } from '../../support';
import { APP_OPTION, type Command, counted, UsageError, withShortPaths } from '../command';
import { findProject } from '../project/find-project';
import { MANIFEST_NAME } from '../project/source-files';
import { writeFiles, writtenText } from '../write-files';
import { buildManifest } from './build-manifest';
import { NamedFiles } from './named-files';
import { HEADING, renderManifest } from './render-manifest';

const options = {
  app: APP_OPTION,
  out: { value: 'FILE', help: `Where to write it. The default is ${MANIFEST_NAME}.ts, beside the application class` },
  check: { help: 'Write nothing, and exit with 1 if the manifest is missing or out of date' },
};

export const command: Command<typeof options> = {
  options,
  async run({ options: { app, out, check }, terminal }) {
    if (out !== undefined && (!/\.[cm]?[jt]s$/.test(out) || isDeclarationFile(out))) {
      throw new UsageError(`--out must name a TypeScript or JavaScript module, such as src/${MANIFEST_NAME}.ts.`);
    }
    const project = findProject(app);
    if (!project.application) {
      throw new ConfigurationError(
        `No class under ${project.root} is marked @BootApplication(). Run the command in the project, or name the file with --app.`,
      );
    }
    const extension = extname(project.application.file).replace(/x$/, '');
    const file = resolve(out ?? join(project.folder, MANIFEST_NAME + extension));
    const before = writtenText(file);
    if (before && !before.includes(HEADING)) {
      throw new ConfigurationError(`${file} is not a manifest, so it is left as it is. Name another file with --out.`);
    }

    const named = await NamedFiles.of(project);
    const manifest = buildManifest(project, named);
    const text = renderManifest(manifest, file);
    const unread = project.config.unread.map(
      (name) => `${name} is a program, so the files that it names are not embedded.`,
    );
    const gaps = project.mappers
      .flatMap(({ declaration }) => declaration.gaps ?? [])
      .map(({ name, origin, remedy }) => located(origin, `The type ${name} cannot be followed. ${remedy}`));
    for (const warning of new Set([...unread, ...named.warnings, ...gaps])) {
      terminal.err.line(`${terminal.err.style('yellow', 'warning')} ${withShortPaths(warning)}`);
    }
    if (check && text !== before) {
      throw new ConfigurationError(`${file} is ${before ? 'out of date' : 'missing'}. Run beanbatis manifest.`);
    }
    writeFiles(new Map([[file, text]]), true);
    const counts = [
      counted(manifest.modules.size, 'module'),
      counted(manifest.mappers.length, 'mapper'),
      counted(Object.keys(manifest.resources).length, 'resource'),
    ];
    const outcome = text === before ? `${file} is up to date` : `Wrote ${file}`;
    terminal.out.line(withShortPaths(`${outcome}: ${counts.join(', ')}.`));
    return 0;
  },
};
