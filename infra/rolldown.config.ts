import { cpSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { defineConfig, type Plugin } from 'rolldown';
import manifest from './package.json' with { type: 'json' };

const root = resolve(import.meta.dirname, '..');
const dist = join(import.meta.dirname, 'dist');

/** Packages that a dependency asks for only when a feature that we do not use is turned on. */
const optionalPeers = [
  /^@nestjs\/(platform-|websockets)/,
  /^@grpc\//,
  /^@nats-io\//,
  'amqp-connection-manager',
  'amqplib',
  'class-transformer',
  'class-validator',
  'kafkajs',
  'mqtt',
  'pg-native',
];

/** Copies what our source names with `new URL('../path', import.meta.url)`, such as migrations, into the bundle. */
function filesBesideSource(): Plugin {
  const reference = /new URL\((['"])(\.[^'"]+)\1, import\.meta\.url\)/g;
  const paths = new Set<string>();
  return {
    name: 'files-beside-source',
    transform: {
      filter: { id: { exclude: /node_modules/ }, code: 'import.meta.url' },
      handler: (code, id) =>
        code.replace(reference, (_whole, _quote, target: string) => {
          const path = relative(root, resolve(dirname(id), target));
          paths.add(path);
          return `new URL('./files/${path}${target.endsWith('/') ? '/' : ''}', import.meta.url)`;
        }),
    },
    writeBundle() {
      for (const path of paths) cpSync(join(root, path), join(dist, 'files', path), { recursive: true });
    },
  };
}

/** An installed package has no lockfile, and checks the Node that it fetches against these entries of ours. */
function pinnedNode(): Plugin {
  return {
    name: 'pinned-node',
    generateBundle() {
      const { packages } = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8'));
      const pins = Object.keys(manifest.optionalDependencies).map((name) => [
        name,
        packages[`node_modules/${name}`],
      ]);
      this.emitFile({
        type: 'asset',
        fileName: 'pinned-node.json',
        source: JSON.stringify(Object.fromEntries(pins)),
      });
    },
  };
}

/** V8 keeps a module's whole text, at two bytes a character if a single one needs that. */
function asciiOnly(): Plugin {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return {
    name: 'ascii-only',
    generateBundle(_, files) {
      for (const file of Object.values(files)) {
        if (file.type === 'chunk') file.code = file.code.replaceAll(/[\u0080-\uffff]/g, escape);
      }
    },
  };
}

export default defineConfig({
  input: { countersign: join(import.meta.dirname, 'src/main.ts') },
  platform: 'node',
  // Testcontainers has native parts, and is loaded only where there is a Docker engine and no binary.
  external: [...optionalPeers, 'testcontainers'],
  // Our tsconfig maps redlock to its types, which must not stand in for its code.
  tsconfig: false,
  transform: {
    target: 'node24',
    decorator: { legacy: true, emitDecoratorMetadata: true },
    typescript: { onlyRemoveTypeImports: true },
  },
  // Importing one function from the runtime need not load Nest, which keeps the supervising process small.
  treeshake: { moduleSideEffects: [{ test: /\/packages\/runtime\/src\//, sideEffects: false }] },
  plugins: [filesBesideSource(), pinnedNode(), asciiOnly()],
  output: {
    dir: dist,
    cleanDir: true,
    // Nest and our logs name things by their classes.
    keepNames: true,
    // reflect-metadata must run before the first decorator, whichever chunks they land in.
    strictExecutionOrder: true,
  },
});
