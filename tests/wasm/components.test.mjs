// WASI 0.2 components run, and meet every limit that a module meets.
import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { assertCouldNotRun, assertEnded, divebell, run } from '../jobs/support/command.mjs'
import { file, folder, jobFile, local, range, tree } from '../jobs/support/files.mjs'
import { assemble, jobOf, returning } from './support/assemble.mjs'

const COMPONENT = assemble(readFileSync(join(import.meta.dirname, 'support/component.wat')))
const [NOT_PERMITTED, ACCESS_DENIED] = [131, 101]
const call = (Entrypoint, more, options) => run(jobOf(COMPONENT, { Entrypoint }, more), options)
const limited = (limits) => ({ task: { Resources: { CPU: '1', Memory: '64MB', ...limits } } })

test('a command runs, and its failure is exit code 1', async () => {
  for (const entrypoint of [undefined, 'wasi:cli/run@0.2.3#run']) {
    assert.deepEqual((await call(entrypoint)).files, { stdout: 'hello\n', stderr: '', exitCode: '0' })
  }
  assertEnded(await call('fail'), 1)
  assertCouldNotRun(await call('absent'), /exports no function absent/)
})

test('it writes to its results, and not to its inputs', async () => {
  assert.equal((await call('write-output')).files['outputs/hello'], 'hello\n')
  const data = folder({ hello: 'as it was' })
  assertEnded(await call('write-input', { inputs: [local(data, '/inputs')] }), NOT_PERMITTED)
  assert.deepEqual(tree(data), { hello: 'as it was' })
})

test('it gets no socket', async () => {
  for (const entrypoint of ['open-tcp', 'open-udp']) assertEnded(await call(entrypoint), ACCESS_DENIED)
})

test('its memory is limited', async () => {
  assertCouldNotRun(await call('grow'), /ran out of memory; its limit is 64 MB/)
  assertEnded(await call('grow', limited({ Memory: '200MB' })), 0)
})

test('instances of a large module count against its memory', async () => {
  const many = assemble(`(component
    (core module $large ${'(global (mut i32) (i32.const 0))'.repeat(10_000)} (func (export "run")))
    ${range(40).map((number) => `(core instance $i${number} (instantiate $large))`).join(' ')}
    (func (export "run") (canon lift (core func $i0 "run"))))`)
  assertCouldNotRun(await run(jobOf(many, { Entrypoint: 'run' }, limited({ Memory: '8MB' }))), /more instances, memories or handles than/)
  assertEnded(await run(jobOf(many, { Entrypoint: 'run' })), 0)
})

test('its time is limited, whether it computes or sleeps', async () => {
  for (const entrypoint of ['spin', 'sleep']) {
    assertCouldNotRun(await call(entrypoint, { task: { Timeouts: { ExecutionTimeout: 1 } } }), /time limit of 1 s/)
  }
})

test('it has its share of a core', async () => {
  const cpuSeconds = async (ExecutionTimeout) => {
    const times = file('times', '')
    const job = jobFile(jobOf(COMPONENT, { Entrypoint: 'spin' }, { task: { Timeouts: { ExecutionTimeout } } }))
    const command = ['--quiet', '--format=%U', `--output=${times}`, 'divebell', 'run', job, '--out', folder()]
    assertCouldNotRun(await divebell(command, { program: '/usr/bin/time' }), /time limit/)
    return Number(readFileSync(times, 'utf8'))
  }
  // A tenth of a core for five more seconds. A busy machine can only make it less.
  const [short, long] = [await cpuSeconds(1), await cpuSeconds(6)]
  assert.ok(long - short < 1.2, `${short} s, then ${long} s`)
})

test('its open files, its disk and its logs are limited', async () => {
  assertCouldNotRun(await call('hoard', limited()), /limit of 1024 open files/)
  assertCouldNotRun(await call('fill', limited({ Disk: '10MB' })), /disk limit of 10 MB/)
  const loud = await call('shout', limited(), { env: { DIVEBELL_MAX_LOG_SIZE: '10KB' } })
  assertEnded(loud, 0)
  assert.ok(loud.files.stdout.startsWith('\0'.repeat(9000)) && loud.files.stdout.length < 11_000)
})

test('what a component cannot have is named', async () => {
  const importing = (name) => run(jobOf(assemble(`(component (import "${name}" (instance (export "call" (func)))))`)))
  assertCouldNotRun(await importing('wasi:http/outgoing-handler@0.2.0'), /uses wasi:http, and a WASM program has no network/)
  assertCouldNotRun(await importing('wasi:cli/stdout@0.3.0'), /uses WASI 0.3; build it for WASI 0.2/)
  assertCouldNotRun(await importing('made:up/thing'), /cannot be started: .*made:up\/thing/)
  assertCouldNotRun(await run(jobOf(assemble('(component (type (func async)))'))), /async calls of WASI 0.3/)
  assertCouldNotRun(await run(jobOf(assemble('(component (core module (memory 1 1 shared)))'))), /uses threads/)
  for (const [entry, imported] of [[COMPONENT, returning(0)], [returning(0), COMPONENT]]) {
    const job = jobOf(entry, { ImportModules: ['/library.wasm'] }, { inputs: [local(imported, '/library.wasm')] })
    assertCouldNotRun(await run(job), /ImportModules links core modules only/)
  }
})
