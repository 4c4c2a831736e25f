// Core modules, with the features that today's compilers use.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { assertCouldNotRun, assertEnded, run } from '../jobs/support/command.mjs'
import { assemble, jobOf, returning } from './support/assemble.mjs'

const WHOLE_CORE = { task: { Resources: { CPU: '1', Memory: '8MB' } } }
const runText = (text, more = WHOLE_CORE) => run(jobOf(assemble(`(module ${text})`), {}, more))

test("an entry function's status is the exit code", async () => {
  const cases = [[0, 'i32', 0], [3, 'i32', 3], [-1, 'i32', 255], [256, 'i32', 1], [2 ** 32 + 7, 'i64', 7], [2.5, 'f64', 0]]
  for (const [status, type, code] of cases) {
    const ran = await run(jobOf(returning(status, type)))
    assert.deepEqual([ran.code, ran.files.exitCode], [code, String(code)], `${type} ${status}: ${ran.stderr}`)
  }
})

test('exceptions are caught, and take no memory once they are', async () => {
  // Together they carry 16 MB.
  const ran = await runText(`(tag $large (param ${'i64 '.repeat(100)})) (tag $small (param i32))
    (func (export "_start") (result i32) (local $count i32)
      (loop $again
        (block $caught (try_table (catch_all $caught) (throw $large ${'(i64.const 1) '.repeat(100)})))
        (br_if $again (i32.lt_u (local.tee $count (i32.add (local.get $count) (i32.const 1))) (i32.const 20000))))
      (block $caught (result i32) (try_table (catch $small $caught) (throw $small (i32.const 42))) (unreachable)))`)
  assertEnded(ran, 42)
})

test('exceptions and objects that are kept count against the memory limit', async () => {
  const keptExceptions = `(tag $link (param exnref ${'i64 '.repeat(100)}))
    (func (export "_start") (local $last exnref)
      (loop $again
        (local.set $last (block $caught (result exnref)
          (try_table (catch_all_ref $caught) (throw $link (local.get $last) ${'(i64.const 1) '.repeat(100)})) (unreachable)))
        (br $again)))`
  const largeObject = '(type $bytes (array (mut i8))) (func (export "_start") (drop (array.new_default $bytes (i32.const 20000000))))'
  for (const text of [keptExceptions, largeObject]) assertCouldNotRun(await runText(text), /ran out of memory; its limit is 8 MB/)
})

test('an exception that nothing catches is a crash, and its value is not told', async () => {
  const ran = await runText('(tag $t (param i32)) (func (export "_start") (throw $t (i32.const 987654)))')
  assertCouldNotRun(ran, /crashed \(it threw an exception that nothing caught\)\n/)
})

test('catching everything does not catch the time limit', async () => {
  const text = '(func (export "_start") (loop $again (try_table (catch_all $again) (loop $spin (br $spin)))))'
  assertCouldNotRun(await runText(text, { task: { Timeouts: { ExecutionTimeout: 1 } } }), /time limit of 1 s/)
})

test('atomics without threads, and the oldest WASI, run', async () => {
  const atomics = `(memory 1) (func (export "_start") (result i32)
    (drop (i32.atomic.rmw.add (i32.const 0) (i32.const 5))) (i32.atomic.load (i32.const 0)))`
  assertEnded(await runText(atomics), 5)
  const oldest = `(import "wasi_unstable" "proc_exit" (func $exit (param i32))) (import "wasi_unstable" "sched_yield" (func $yield (result i32)))
    (memory (export "memory") 1) (func (export "_start") (call $exit (i32.add (call $yield) (i32.const 200))))`
  assertEnded(await runText(oldest), 200)
})

test('what cannot run is named, with what to do', async () => {
  const start = '(func (export "_start"))'
  const cases = [
    [`(import "env" "memory" (memory 1 1 shared)) ${start}`, /cannot run here: it uses threads .*run it in a container/],
    [`(memory 1 1 shared) ${start}`, /uses threads/],
    ['(func (export "_start") try catch_all end)', /legacy form of exceptions; build it with/],
    ['(import "gojs" "runtime.wasmExit" (func (param i32)))', /build it with GOOS=wasip1/],
    [`(import "wbg" "__wbindgen_throw" (func)) ${start}`, /with wasm-bindgen/],
    [`(import "env" "emscripten_resize_heap" (func)) ${start}`, /with Emscripten/],
    [`(import "wasix_32v1" "proc_fork" (func)) ${start}`, /built for WASIX/],
    [`(import "env" "made_up" (func)) ${start}`, /unknown import: `env::made_up`/]
  ]
  for (const [text, reason] of cases) assertCouldNotRun(await runText(text), reason)
})
