// Why a job on private data failed. Its consumer reads the reason before any review, so the data has no say in it.
import assert from 'node:assert/strict'
import { existsSync, rmSync } from 'node:fs'
import { describe, test } from 'node:test'
import { until } from '../jobs/support/command.mjs'
import { container, gate, inline, input, wasm } from '../jobs/support/files.mjs'
import { archive } from './support/archive.mjs'
import { CANARY, Consumer, assertCompleted, open } from './support/consumer.mjs'
import { library, program } from './support/modules.mjs'
import { Dataset } from './support/owner.mjs'

const provider = await open({ DIVEBELL_MAX_ATTEMPTS: '3' })
const FILES = { text: CANARY, invalid: library(CANARY, CANARY), unlinked: program(CANARY), large: 'x'.repeat(100_000) }
const [reviewed, free] = [await Dataset.of(provider, { review: true }, FILES), await Dataset.of(provider, {}, FILES)]
const NOT_STARTED = 'the program could not be started'

const modules = (EntryModule, ImportModules, inputs) => wasm('', { inputs, task: { Engine: { Type: 'wasm', Params: { EntryModule, ImportModules } } } })
const command = (Params, inputs) => {
  const job = container('', { inputs })
  Object.assign(job.Tasks[0].Engine.Params, Params)
  return job
}

/** Runs a job that cannot start, and has it approved. Gives what its consumer could read before that, and its log. */
async function reviewedStart(job) {
  const consumer = new Consumer(provider)
  const id = await consumer.submit(job)
  await consumer.when(id, ({ reviewUntil }) => reviewUntil)
  const before = await consumer.everything(id)
  await reviewed.owner.ok('POST', `/api/v1/reviews/${id}/approve`, { version: 1 })
  const { state, reason } = await consumer.ended(id)
  assert.deepEqual([state, reason, (await consumer.executions(id)).length], ['failed', NOT_STARTED, 1])
  const [log] = await consumer.texts(id, 'stderr')
  return { before, log }
}

describe('on private data', { concurrency: 3 }, () => {
  test('a link error after an imported module has run is a log, and waits for the review', async () => {
    const inputs = [...reviewed.inputs('/data'), inline(program('lib'), '/main.wasm'), inline(library('memory'), '/lib.wasm')]
    const { before, log } = await reviewedStart(modules('/main.wasm', ['/lib.wasm'], inputs))
    assert.doesNotMatch(before, /min: 7/)
    assert.match(log, /^divebell: the module cannot be started: .*min: 7/)
  })

  for (const name of ['text', 'invalid', 'unlinked', 'absent']) {
    test(`nothing tells why the private file "${name}" is no module`, async () => {
      const [path, inputs] = [`/data/0-${name}`, reviewed.inputs('/data')]
      for (const job of [modules(path, [], inputs), modules('/main.wasm', [path], [...inputs, inline(program(), '/main.wasm')])]) {
        const { before, log } = await reviewedStart(job)
        assert.doesNotMatch(before, /CANARY|magic number|No such file/)
        assert.equal(log, '')
      }
    })
  }

  test("Docker's words on a path in the data are a log, and wait for the review", async () => {
    for (const [Params, words] of [[{ Entrypoint: ['/data/0-absent'] }, /no such file/], [{ WorkingDirectory: '/data/0-text' }, /not a directory/]]) {
      const { before, log } = await reviewedStart(command(Params, reviewed.inputs('/data')))
      assert.doesNotMatch(before, words)
      assert.match(log, words)
    }
  })

  test('with no policy too, the reason has no exit code, trap or count', async () => {
    const [consumer, inputs] = [new Consumer(provider), free.inputs('/data')]
    const ended = await consumer.run(wasm('symlink a /outputs/b exit 42', { inputs }))
    assert.deepEqual([ended.reason, ended.last.exitCode], ['the program ended', 42])
    const crashed = await consumer.run(wasm('crash now', { inputs }))
    assert.equal(crashed.reason, 'the program crashed')
    assert.match((await consumer.texts(crashed.id, 'stderr'))[0], /unreachable/)
  })

  test("the consumer's own mistakes are still named, and need no review", async () => {
    const [consumer, inputs] = [new Consumer(provider), reviewed.inputs('/data')]
    const own = (bytes) => modules('/main.wasm', [], [...inputs, inline(bytes, '/main.wasm')])
    for (const [job, reason] of [
      [own('text'), /\/main.wasm is not a valid WASM module/],
      [own(library('memory')), /exports no function _start/],
      [own(program('absent')), /unknown import: `absent::memory`/],
      [container('', { inputs, image: `${process.env.ALGO_IMAGE}:absent` }), /could not be pulled/]
    ]) {
      assert.match((await consumer.run(job)).reason, reason)
    }
  })

  test("the data's size has no say in the words for an input that fails", async () => {
    const [consumer, task] = [new Consumer(provider), { Resources: { Disk: '50KB' } }]
    const { reason } = await consumer.run(container('true', { inputs: free.inputs('/data'), task }))
    assert.equal(reason, "a private input could not be provided: its source failed, or it does not fit the job's disk limit of 50 kB")
    const inputs = [...free.inputs('/data'), input('ipfs', { CID: 'bafkreihdwdcefgh4dqkjv67uzcmw7ojee6xedzdetojuzjevtenxquvyku' }, '/own')]
    assert.match((await consumer.run(container('true', { inputs, task }))).reason, /^the input at \/own .*IPFS_GATEWAY is not set/)
  })

  test("an archive around a vault can neither test the names of the vault's files nor add to them", async () => {
    const consumer = new Consumer(provider)
    for (const name of ['0-text/a', '0-absent/a', '0-text']) {
      const inputs = [archive({ [`data/${name}`]: '' }, '/w'), ...free.inputs('/w/data')]
      for (const order of [inputs, inputs.toReversed()]) {
        const { reason } = await consumer.run(wasm('', { inputs: order }))
        assert.equal(reason, 'the input at /w/data could not be provided: another input has files there')
      }
    }
    assertCompleted(await consumer.run(wasm('', { inputs: [...free.inputs('/w/data'), archive({ code: '' }, '/w')] })))
  })

  test('results that cannot be collected are withheld, and only a job with no private data is run again', async () => {
    const consumer = new Consumer(provider)
    const loseLog = async (inputs) => {
      const held = gate()
      const id = await consumer.submit(wasm(`write /outputs/started 1 ${held.step}`, { inputs: [held.input, ...inputs] }))
      const workspace = `${provider.workDir}/slot-0/${id}-v1-p0-a1`
      await until('the program to start', () => existsSync(`${workspace}/writable/0/started`))
      rmSync(`${workspace}/stdout`)
      held.open()
      return [await consumer.ended(id), (await consumer.executions(id)).length]
    }
    const [[overseen, attempts], [ordinary, ordinaryAttempts]] = await Promise.all([loseLog(reviewed.inputs('/data')), loseLog([])])
    await consumer.assertWithheld(overseen, /: the worker could not collect, check or store them$/)
    assert.deepEqual([attempts, ordinary.state, ordinaryAttempts], [1, 'completed', 2])
  })
})
