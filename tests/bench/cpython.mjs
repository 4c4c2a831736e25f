// A second embedded run of CPython, beside the wasmtime command with its own cache.
import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { exec, figure, folder, median, repeat, report, timed } from './measure.mjs'

const ROUNDS = 30
const { CPYTHON, WASMTIME } = process.env
const ARGUMENTS = [CPYTHON, '-c', 'print(sum(range(1000)))']
const caches = folder()
const env = { ...process.env, XDG_CACHE_HOME: caches, DIVEBELL_CACHE_DIR: caches }

/** Milliseconds of wall time, and of CPU time in all its threads. */
async function measure(command) {
  const times = join(folder(), 'times')
  // Bash reports to the millisecond, where time(1) has hundredths.
  const script = 'TIMEFORMAT="%3U %3S"; { time "${@:2}" 2>/dev/null; } 2>"$1"'
  const wall = await timed(async () => assert.equal(await exec('bash', ['-c', script, 'bash', times, ...command], { env }), '499500\n'))
  const [user, system] = readFileSync(times, 'utf8').split(' ').map(Number)
  return { wall, cpu: 1000 * (user + system) }
}

const works = [
  [(await exec(WASMTIME, ['--version'])).trim(), () => [WASMTIME, 'run', ...ARGUMENTS]],
  // With a whole core, as wasmtime has, and then with the default share.
  ['`divebell wasm run --cpu 1`', () => ['divebell', 'wasm', 'run', '--cpu', '1', '--out', folder(), ...ARGUMENTS]],
  ['`divebell wasm run`', () => ['divebell', 'wasm', 'run', '--out', folder(), ...ARGUMENTS]]
]
// In turns, so that a drift of the machine touches all alike. The first round fills the caches.
const [first, ...rounds] = await repeat(ROUNDS + 1, () => repeat(works.length, (index) => measure(works[index][1]())))
const usual = (index, kind) => median(rounds.map((round) => round[index][kind]))
report('CPython', 'First round', 'Wall time', "Of wasmtime's", 'CPU time', "Of wasmtime's")
works.forEach(([name], index) => {
  const cells = ['wall', 'cpu'].flatMap((kind) => [`${figure(usual(index, kind))} ms`, figure(usual(index, kind) / usual(0, kind))])
  report(name, `${figure(first[index].wall)} ms`, ...cells)
})
