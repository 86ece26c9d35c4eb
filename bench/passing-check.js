// The cost of a passing `check`, untransformed, beside a hand-written `if` and `throw`.
import { Bench } from 'tinybench';
import { check, optval } from '../dist/src/index.js';
import { median } from './setting.js';

const values = Float64Array.from({ length: 100_000 }, (_, index) => index % 1000);

function withCheck() {
  let sum = 0;
  for (let index = 0; index < values.length; index++) {
    check(values[index] >= 0, 'negative', 2);
    sum += values[index];
  }
  return sum;
}

function byHand() {
  let sum = 0;
  for (let index = 0; index < values.length; index++) {
    if (!(values[index] >= 0)) throw new Error('negative');
    sum += values[index];
  }
  return sum;
}

// The least that any imported function can cost.
function withCall() {
  let sum = 0;
  for (let index = 0; index < values.length; index++) {
    if (!(optval(values[index], 0) >= 0)) throw new Error('negative');
    sum += values[index];
  }
  return sum;
}

const ratios = [];
const floors = [];
let fastest = Number.POSITIVE_INFINITY;
// Short turns, taken in rotation, so that a change in the machine's load falls on all alike.
for (let round = 0; round < 21; round++) {
  const tasks = await new Bench({ time: 50, warmupTime: 20 })
    .add('check', withCheck)
    .add('if', byHand)
    .add('call', withCall)
    .run();
  const [ours, theirs, floor] = tasks.map(({ result }) => (result.latency.p50 * 1e6) / values.length);
  ratios.push(ours / theirs);
  floors.push(floor / theirs);
  fastest = Math.min(fastest, theirs);
}
console.log(
  `\nA loop with if and throw takes ${fastest.toFixed(2)} ns a turn. With a passing check it takes ${median(ratios).toFixed(2)} times that,`,
);
console.log(`and with a call of a one-line imported function ${median(floors).toFixed(2)} times.`);
