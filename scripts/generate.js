// Checks generated projects against the laws of the gate. Build first.
//   node scripts/generate.js 0-299 512     tries these seeds
//   node scripts/generate.js --shrink 512  also shrinks a seed's first finding, and leaves the small project on disk
//   node scripts/generate.js --playwright 0-199   draws Playwright projects, which are small enough as they are
//   node scripts/generate.js --workspace 0-199    draws workspaces, with ids and with options and flags in each package
//   node scripts/generate.js --check 0-199        draws a base and a branch, for `qmexpect check`
import { rmSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { LAWS } from '../test/generator/oracle/oracle.js';
import { shrink } from '../test/generator/run/shrink.js';
import makeStage from '../test/support/stage.js';

function seedsOf(range) {
  const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(range) ?? [];
  if (first === undefined || Number(last) < Number(first))
    throw new Error(`'${range}' is neither a seed nor a range such as 0-299.`);
  return Array.from({ length: last - first + 1 }, (_, index) => Number(first) + index);
}

const KINDS = ['playwright', 'workspace', 'check'];
const options = Object.fromEntries(['shrink', ...KINDS].map((name) => [name, { type: 'boolean' }]));
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const kind = KINDS.find((name) => values[name]);
const { drawTrial } = await import(`../test/generator/${kind ? `${kind}/model` : 'model/trial'}.js`);
const { tryTrial } = await import(`../test/generator/${kind ?? 'run'}/try.js`);
const seeds = (positionals.length > 0 ? positionals : ['0-14']).flatMap(seedsOf);
let stage;
const removeStage = makeStage({ provide: (_, base) => (stage = base) });

/** The folder of the smallest trial that still breaks this law. */
async function shrunk(trial, { law, project, afterAccept = false }) {
  let kept;
  async function stillFails(smaller) {
    const { dir, findings } = await tryTrial(stage, smaller, { accept: afterAccept });
    const fails = findings.some((finding) => finding.law === law);
    const spare = fails ? kept : dir;
    if (spare) rmSync(spare, { recursive: true });
    if (fails) kept = dir;
    return fails;
  }
  const alone = { ...trial, packed: false, projects: trial.projects.filter(({ name }) => name === project) };
  await shrink(project && (await stillFails(alone)) ? alone : trial, stillFails);
  return kept;
}

const totals = { projects: 0, alone: 0, red: 0, findings: 0, unjudged: 0 };

async function trySeed(seed) {
  const trial = drawTrial(seed);
  const { dir, findings, red } = await tryTrial(stage, trial);
  totals.projects += trial.projects?.length ?? 1;
  totals.alone += Number(!trial.packed);
  totals.red += red;
  totals.findings += findings.length;
  for (const { law, project = 'all' } of findings)
    console.log(`seed ${seed}, ${trial.runner}, ${trial.way}, ${project}: ${LAWS[law]}`);
  if (findings.length === 0) rmSync(dir, { recursive: true });
  else console.log(`  ${(values.shrink && trial.projects && (await shrunk(trial, findings[0]))) || dir}`);
}

for (const seed of seeds) {
  await trySeed(seed).catch((error) => {
    totals.unjudged++;
    console.log(`seed ${seed} could not be judged: ${error.message}`);
  });
}
console.log(
  `${totals.projects} projects from ${seeds.length - totals.unjudged} seeds, ${totals.alone} with a start of their own, ` +
    `${totals.red} with a red control: ${totals.findings} findings.`,
);
if (totals.findings + totals.unjudged === 0) removeStage();
else process.exitCode = 1;
