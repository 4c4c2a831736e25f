// Compiled code is kept on disk, and nothing that is found there can change what a job does.
import assert from 'node:assert/strict'
import { createHash } from 'node:crypto'
import { chmodSync, chownSync, copyFileSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { test } from 'node:test'
import { sha256 } from '../jobs/support/api.mjs'
import { assertEnded, run } from '../jobs/support/command.mjs'
import { file, filesIn, folder, local, range, wasm } from '../jobs/support/files.mjs'
import { serve } from '../jobs/support/provider.mjs'
import { Dataset } from '../sandbox/support/owner.mjs'
import { assemble, jobOf, returning } from './support/assemble.mjs'

const NOBODY = 65534
const [THREE, FOUR] = [returning(3), returning(4)]

/** A user with an empty cache. */
function user(env) {
  const home = folder()
  const cache = join(home, '.cache/divebell/wasm')
  return {
    cache,
    run: (program, params) => run(jobOf(program, params), { env: { HOME: home, XDG_CACHE_HOME: '', ...env } }),
    entry: (program) => filesIn(cache).find((path) => basename(path).startsWith(sha256(readFileSync(program))))
  }
}

/** The entry of THREE is given the code of FOUR and a right checksum, so the exit code tells whether it is used. */
async function withPlantedEntry() {
  const one = user()
  assertEnded(await one.run(THREE), 3)
  assertEnded(await one.run(FOUR), 4)
  const code = readFileSync(one.entry(FOUR)).subarray(32)
  const checksum = createHash('sha256').update(basename(one.entry(THREE))).update(code).digest()
  writeFileSync(one.entry(THREE), Buffer.concat([checksum, code]))
  return one
}

test("a second run takes the first one's code, from a folder that is the user's alone", async () => {
  const one = await withPlantedEntry()
  assertEnded(await one.run(THREE), 4)
  assert.deepEqual([one.cache, one.entry(FOUR)].map((path) => statSync(path).mode & 0o777), [0o700, 0o600])

  const component = assemble(`(component (core module $m (func (export "f") (result i32) (i32.const 9))) (core instance $i (instantiate $m))
    (func (export "f") (result u8) (canon lift (core func $i "f"))))`)
  assertEnded(await one.run(component, { Entrypoint: 'f' }), 9)
  const first = statSync(one.entry(component)).ino
  assertEnded(await one.run(component, { Entrypoint: 'f' }), 9)
  assert.equal(statSync(one.entry(component)).ino, first)
})

test('an entry that somebody else could have written is not used', async () => {
  const openings = [
    (one) => chownSync(one.entry(THREE), NOBODY, NOBODY),
    (one) => chmodSync(one.entry(THREE), 0o666),
    (one) => chownSync(one.cache, NOBODY, NOBODY),
    (one) => chmodSync(one.cache, 0o777)
  ]
  for (const open of openings) {
    const one = await withPlantedEntry()
    open(one)
    assertEnded(await one.run(THREE), 3)
  }
})

test("a damaged entry, or another module's, is compiled afresh", async () => {
  const one = user()
  await one.run(THREE)
  await one.run(FOUR)
  const [path, whole] = [one.entry(THREE), readFileSync(one.entry(THREE))]
  const flipped = Buffer.from(whole)
  flipped[whole.length >> 1] ^= 1
  for (const damage of [() => truncateSync(path, 100), () => writeFileSync(path, flipped), () => copyFileSync(one.entry(FOUR), path)]) {
    damage()
    assertEnded(await one.run(THREE), 3)
    assert.deepEqual(readFileSync(path), whole)
  }
})

test('processes share the cache, which stays within its size', async () => {
  const sized = user()
  await sized.run(THREE)
  const one = user({ DIVEBELL_WASM_CACHE_SIZE: String(2 * statSync(sized.entry(THREE)).size + 100) })
  const programs = [THREE, FOUR, returning(5)]
  const codes = await Promise.all(range(9).map(async (turn) => (await one.run(programs[turn % 3])).code))
  assert.deepEqual(codes, range(9).map((turn) => 3 + (turn % 3)))
  assert.ok([1, 2].includes(filesIn(one.cache).length), String(filesIn(one.cache)))
})

test('with the cache off or unusable, jobs still run', async () => {
  const off = user({ DIVEBELL_WASM_CACHE_SIZE: '0' })
  assertEnded(await off.run(THREE), 3)
  assert.deepEqual(filesIn(off.cache), [])
  assertEnded(await user({ DIVEBELL_CACHE_DIR: file('not-a-folder', '') }).run(THREE), 3, /compiled code cannot be kept in/)
})

test('a module in a private vault stays out of the cache, and no job reaches the cache', async () => {
  const caches = folder()
  const provider = await serve({ DIVEBELL_CACHE_DIR: caches, DIVEBELL_SUBMITTERS: '*', DIVEBELL_VAULT_OWNERS: '*', DIVEBELL_ALLOWED_PATHS: `${THREE},${caches}:rw` })
  const dataset = await Dataset.of(provider, {}, { 'program.wasm': readFileSync(FOUR) })
  const [module] = dataset.inputs('/program')
  for (const client of [provider.user, dataset.owner]) assertEnded(await run(wasm([], { module }), client.cli), 4)
  assert.deepEqual(filesIn(caches), [])

  assertEnded(await run(jobOf(THREE), provider.user.cli), 3)
  assert.equal(filesIn(caches).length, 1)
  const reaching = jobOf(THREE, {}, { inputs: [local(join(caches, 'wasm'), '/cache', { ReadWrite: true })] })
  assertEnded(await run(reaching, provider.user.cli), 125, /is not in the worker's DIVEBELL_ALLOWED_PATHS/)
  await provider.process.end()
})
