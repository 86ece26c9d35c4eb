// The statistics beside their peers, on 10 million doubles:  node bench/statistics.js
import { Bench } from 'tinybench';
import { mean, moment, variance } from '../dist/src/stats/index.js';
import { describeMachine, installPeers, median, versionOf } from './setting.js';

installPeers();
const { default: dvariancepn } = await import('@stdlib/stats-base-dvariancepn');
const simple = await import('simple-statistics');

const SIZE = 1e7;
const data = Float64Array.from({ length: SIZE }, (_, index) => 1000 + Math.sin(index));
const list = Array.from({ length: SIZE }, (_, index) => data[index]);

/** Short turns, taken in rotation, so that a change in the machine's load falls on all alike. */
async function time(...functions) {
  const rounds = [];
  for (let round = 0; round < 15; round++) {
    const bench = new Bench({ time: 0, iterations: 3, warmup: round === 0, warmupIterations: 3, throws: true });
    for (const [index, fn] of functions.entries()) bench.add(String(index), fn, { async: false });
    rounds.push((await bench.run()).map(({ result }) => result.latency.p50));
  }
  return functions.map((_, index) => median(rounds.map((times) => times[index])));
}

async function compare(title, ours, theirs) {
  if (Math.abs(ours() / theirs() - 1) > 1e-9) throw new Error(`${title}: the results differ`);
  const [own, peer] = await time(ours, theirs);
  console.log(`| ${title} | ${own.toFixed(1)} ms | ${peer.toFixed(1)} ms | ${(own / peer).toFixed(2)} |`);
}

console.log(`${describeMachine()}\n\n| Work | everycheck | Peer | Ratio |\n|---|--:|--:|--:|`);
const [stdlib, simpleName] = ['@stdlib/stats-base-dvariancepn', 'simple-statistics'].map(
  (name) => `${name} ${versionOf(name)}`,
);
await compare(
  `variance of a Float64Array; ${stdlib}`,
  () => variance(data),
  () => dvariancepn(SIZE, 1, data, 1),
);
await compare(
  `mean of a Float64Array; ${simpleName}`,
  () => mean(data),
  () => simple.mean(data),
);
await compare(
  `mean of a plain array; ${simpleName}`,
  () => mean(list),
  () => simple.mean(list),
);

console.log('\n| Work | Time | Against | Time | Ratio |\n|---|--:|---|--:|--:|');
async function relate(title, work, otherTitle, other) {
  const [own, base] = await time(work, other);
  console.log(
    `| ${title} | ${own.toFixed(1)} ms | ${otherTitle} | ${base.toFixed(1)} ms | ${(own / base).toFixed(2)} |`,
  );
}

await relate(
  'moment of order 4',
  () => moment(data, 4),
  'variance',
  () => variance(data),
);
for (const [rows, columns] of [
  [10_000, 1000],
  [1000, 10_000],
  [100, 100_000],
]) {
  const nested = Array.from({ length: rows }, (_, row) => list.slice(row * columns, (row + 1) * columns));
  for (const [kind, x] of Object.entries({ view: { data, shape: [rows, columns] }, 'nested arrays': nested })) {
    const along = (dim) => () => variance(x, { dim });
    await relate(`variance along dim 1, ${rows} × ${columns}, ${kind}`, along(1), 'dim 2', along(2));
  }
}
