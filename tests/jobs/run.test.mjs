// `divebell run`, embedded.
import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { chmodSync, chownSync, copyFileSync, readFileSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { assertCouldNotRun, assertEnded, divebell, run, start } from './support/command.mjs'
import { BUSYBOX, PROBE, container, file, folder, inline, jobFile, local, range, tree, wasm } from './support/files.mjs'

const NOBODY = 65534
const AWKWARD = {
  'every byte': Buffer.from(range(256)),
  'empty': Buffer.alloc(0),
  '.hidden': Buffer.from('\ufeffa\r\nb\r'),
  'a/b/c/résumé 1.csv': Buffer.from('caf\xe9', 'latin1'),
  'a/100%?#.bin': randomBytes(3_000_000)
}

/** The job file is beside its inputs, which it names by relative paths. */
function project(job, files) {
  return join(folder({ 'job.json': JSON.stringify(job), 'probe.wasm': readFileSync(PROBE), ...files }), 'job.json')
}

const under = (prefix, files) => Object.fromEntries(Object.entries(files).map(([name, bytes]) => [`${prefix}/${name}`, bytes]))

for (const [engine, job] of [
  ['a WASI program', (more) => wasm('copy /in /outputs cat /note', { module: local('probe.wasm', '/p.wasm'), ...more })],
  ['a container', (more) => container('cp -r /in/. /outputs && cat /note', more)]
]) {
  test(`${engine} gets local and inline inputs, and every byte comes back unchanged`, async () => {
    const note = Buffer.from([0, 255, 13, 10, 0xc3])
    const ran = await run(project(job({ inputs: [local('data', '/in'), inline(note, '/note')] }), under('data', AWKWARD)))
    assertEnded(ran, 0)
    const streams = { stdout: note, stderr: Buffer.alloc(0), exitCode: Buffer.from('0') }
    assert.deepEqual(tree(ran.out, null), { ...streams, ...under('outputs', AWKWARD) })
  })
}

test('scenario 47: partition 2 of 5 sees its index and the count, and a spec that sets BACALHAU_* is refused', async () => {
  const ran = await run(wasm('say $BACALHAU_PARTITION_INDEX say $BACALHAU_PARTITION_COUNT', { Count: 5 }))
  assertEnded(ran, 0)
  assert.deepEqual(range(5).map((index) => ran.files[`${index}/stdout`]), range(5).map((index) => `${index}\n5\n`))
  const forged = await run(wasm('', { task: { Env: { BACALHAU_PARTITION_INDEX: '1' } } }))
  assertCouldNotRun(forged, /Env.BACALHAU_PARTITION_INDEX: names that start with BACALHAU_/)
})

test('scenario 48: a program that prints to both streams and exits 3 completes, with no retry', async () => {
  const out = folder()
  const args = ['--json', 'run', jobFile(wasm('say out warn err exit 3')), '--out', out]
  const ran = await divebell(args, { env: { DIVEBELL_MAX_ATTEMPTS: '3' } })
  assertEnded(ran, 3)
  const { job, exitCode } = JSON.parse(ran.stdout)
  assert.deepEqual([job.state, job.last.id, job.last.exitCode, exitCode], ['completed', 'v1-p0-a1', 3, 3])
  assert.deepEqual(tree(out), { stdout: 'out\n', stderr: 'err\n', exitCode: '3' })
})

test("the program's stdout is the command's, and progress goes to stderr", async () => {
  const ran = await run(wasm(['say', 'two  words', 'say', '$GREETING', 'say', '$PATH', 'exit', '200'], { task: { Env: { GREETING: 'é=1' } } }))
  assertEnded(ran, 200, /submitted job [0-9a-f]{32}\n[^]*results are in /)
  assert.equal(ran.stdout, 'two  words\né=1\nunset\n')
})

test('each result path has its folder, even if nothing was written to it', async () => {
  const ResultPaths = [{ Name: 'model', Path: '/var/model' }, { Name: 'plots', Path: '/plots' }]
  const ran = await run(wasm('write /tmp/draft 1 copy /tmp/draft /var/model/m', { task: { ResultPaths } }))
  assertEnded(ran, 0)
  assert.deepEqual(readdirSync(ran.out).sort(), ['exitCode', 'model', 'plots', 'stderr', 'stdout'])
  assert.equal(ran.files['model/m'], '1')
})

test('an input below /tmp is not hidden by the scratch folder', async () => {
  const inputs = [inline('here', '/tmp/note')]
  for (const job of [wasm('cat /tmp/note', { inputs }), container('cat /tmp/note', { inputs })]) {
    assert.equal((await run(job)).files.stdout, 'here')
  }
})

test('a local input can be written to only if it is ReadWrite', async () => {
  const data = folder({ a: 'before' })
  assertEnded(await run(wasm('write /in/a after', { inputs: [local(data, '/in')] })), 70, /cannot use \/in\/a/)
  assert.deepEqual(tree(data), { a: 'before' })
  assertEnded(await run(wasm('write /in/a after', { inputs: [local(data, '/in', { ReadWrite: true })] })), 0)
  assert.deepEqual(tree(data), { a: 'after' })
})

test('a user who is not root needs no settings, and is left with nothing but the results', async () => {
  const [home, temporary] = [folder(), folder()]
  const job = project(wasm('copy /in /outputs', { module: local('probe.wasm', '/p.wasm'), inputs: [local('data', '/in')] }), { 'data/a/b': 'text' })
  const program = join(job, '../divebell')
  copyFileSync(join(process.env.BIN, 'divebell'), program)
  chmodSync(join(job, '..'), 0o755)
  for (const path of [home, temporary]) chownSync(path, NOBODY, NOBODY)
  const env = { HOME: home, TMPDIR: temporary, XDG_CONFIG_HOME: undefined, DIVEBELL_WORK_DIR: undefined }
  assertEnded(await divebell(['run', job, '--out', 'out'], { program, env, cwd: home, uid: NOBODY, gid: NOBODY }), 0)
  assert.deepEqual(tree(home), { 'out/stdout': '', 'out/stderr': '', 'out/exitCode': '0', 'out/outputs/a/b': 'text' })
  assert.deepEqual(tree(temporary), {})
})

const withModule = (bytes) => wasm('', { module: inline(bytes, '/m.wasm') })
for (const [what, job, cause] of [
  ['a missing input', wasm('', { inputs: [local('absent', '/in')] }), /the input at \/in .* absent does not exist/],
  ['a file that is no module', withModule('#!/bin/sh'), /\/m.wasm is not a valid WASM module: .*magic number/],
  ['a module that is cut short', withModule(readFileSync(PROBE).subarray(0, 999)), /not a valid WASM module: unexpected end/],
  ['a module with no _start', withModule('\0asm\x01\0\0\0'), /exports no function _start/],
  ['a crash', wasm('crash now'), /the program crashed .*unreachable/],
  ['a missing image', container('', { image: `${process.env.ALGO_IMAGE}:absent` }), /busybox:absent could not be pulled: .*not found/],
  ['more memory than the machine has', wasm('', { task: { Resources: { Memory: '900TB' } } }), /no node matches .*900 TB/]
]) {
  test(`${what} ends the run, and is named`, async () => assertCouldNotRun(await run(job), cause))
}

test('case 16: with no Docker engine a WASI program runs, and a container job names what is missing', async () => {
  const env = { DOCKER_HOST: `unix://${folder()}/absent.sock` }
  assertEnded(await run(wasm('say hello'), { env }), 0)
  assertCouldNotRun(await run(container('true'), { env }), /no Docker engine answers at unix:.*absent.sock/)
})

test('case 20: 256 MB under a limit of 64 MB is out of memory, with the limit, in both engines', async () => {
  for (const job of [wasm('allocate 256'), container('dd if=/dev/zero of=/dev/null bs=256M count=1')]) {
    assertCouldNotRun(await run(job), /ran out of memory; its limit is 64 MB/)
  }
  assertEnded(await run(wasm('allocate 32')), 0)
})

test('Ctrl-C stops the job, and what it had written is saved', async () => {
  const out = folder()
  const running = start(['run', jobFile(wasm('write /outputs/part 1 say begun spin forever')), '--out', out])
  await running.says(/begun/, 'stdout')
  assertEnded(await running.end('SIGINT'), 130, /the job was stopped: interrupted/)
  assert.deepEqual(tree(out), { stdout: 'begun\n', stderr: '', 'outputs/part': '1' })
})

test('a job can come from standard input, and its results go under results/ by default', async () => {
  const cwd = folder({ note: 'beside' })
  const stdin = JSON.stringify(wasm('cat /note', { inputs: [local('note', '/note')] }))
  const { job, out } = JSON.parse((await divebell(['run', '-', '--json'], { cwd, stdin })).stdout)
  assert.equal(out, `results/${job.id}`)
  assert.equal(tree(cwd)[`${out}/stdout`], 'beside')
})

test('options that cannot work are refused before the job runs', async () => {
  const job = jobFile(wasm(''))
  assertCouldNotRun(await divebell(['run', job, '--out', job]), /^error: --out names .*, which is not a folder\n$/)
  assertCouldNotRun(await divebell(['run', job, '--detach']), /--detach needs --endpoint/)
  assertCouldNotRun(await divebell(['run', 'absent.yaml']), /cannot read absent.yaml/)
})

test('`wasm run` and `docker run` need no job file', async () => {
  const flags = ['-i', file('a.csv', 'A'), '-i', file('b.csv', 'B'), '-i', `${folder({ c: 'C' })}:/more`, '-e', 'who=me']
  for (const [engine, ...command] of [
    ['wasm', PROBE, ...'copy /inputs /outputs cat /more/c say $who exit 4'.split(' ')],
    ['docker', BUSYBOX, 'sh', '-c', 'cp /inputs/* /outputs; cat /more/c; echo $who; exit 4']
  ]) {
    const out = folder()
    assertEnded(await divebell([engine, 'run', ...flags, '--out', out, ...command]), 4)
    assert.deepEqual(tree(out), { stdout: 'Cme\n', stderr: '', exitCode: '4', 'outputs/a.csv': 'A', 'outputs/b.csv': 'B' })
  }
  assertCouldNotRun(await divebell(['wasm', 'run', '--timeout', '1', PROBE, 'spin', 'forever']), /time limit of 1 s/)
  assertCouldNotRun(await divebell(['wasm', 'run', '--memory', 'lots', PROBE]), /Memory: expected a size/)
})

test('a WASM program that only calls WASI, with no loop, is ended at its time limit', async () => {
  const leb = (number) => (number < 64 ? [number] : [(number & 127) | 128, ...leb(number >> 7)])
  const sized = (bytes) => [...leb(bytes.length), ...bytes]
  const [name, section] = [(text) => sized(Buffer.from(text)), (id, ...entries) => [id, ...sized([entries.length, ...entries.flat()])]]
  // random_get(0, 8 MiB), and drop its answer.
  const call = [0x41, 0, 0x41, ...leb(8 << 20), 0x10, 0, 0x1a]
  const module = [
    [...Buffer.from('\0asm\x01\0\0\0')],
    section(1, [0x60, 2, 0x7f, 0x7f, 1, 0x7f], [0x60, 0, 0]),
    section(2, [...name('wasi_snapshot_preview1'), ...name('random_get'), 0, 0]),
    section(3, [1]),
    section(5, [0, ...leb(128)]),
    section(7, [...name('memory'), 2, 0], [...name('_start'), 0, 1]),
    section(10, sized([0, ...range(5000).flatMap(() => call), 0x0b]))
  ]
  const job = wasm('', { module: inline(module.flat(), '/m.wasm'), task: { Timeouts: { ExecutionTimeout: 1 } } })
  assertCouldNotRun(await run(job), /time limit of 1 s/)
})

test('a file that is left out of the results is noted once, also under --quiet and with partitions', async () => {
  for (const [Count, flags] of [[1, []], [1, ['--quiet']], [1, ['--id-only']], [2, []]]) {
    const ran = await divebell(['run', jobFile(wasm('write /outputs/a\\b lost', { Count })), '--out', folder(), ...flags])
    assertEnded(ran, 0)
    assert.equal(ran.stderr.match(/left out of the results: 1 .*backslash/g)?.length, 1, ran.stderr)
  }
})

test('a variable may be empty', async () => {
  const ran = await run(container('echo "[${EMPTY-unset}]"', { task: { Env: { EMPTY: '' } } }))
  assertEnded(ran, 0)
  assert.equal(ran.stdout, '[]\n')
})
