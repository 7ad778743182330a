#!/usr/bin/env node
import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { build } from '../bootstrap/build.js';
import { bundle } from '../bootstrap/checkout.js';
import { handOver } from '../bootstrap/child.js';
import { nodeIsRecent, recentNode } from '../bootstrap/node.js';

if (!existsSync(bundle)) await build();

if (nodeIsRecent) await import(pathToFileURL(bundle).href);
else await handOver(recentNode(), [bundle, ...process.argv.slice(2)]);
