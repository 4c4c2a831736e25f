// An approval is for what was seen, and the record has all that ran and all that left.
import assert from 'node:assert/strict'
import { describe, test } from 'node:test'
import { assertRefused, sha256 } from '../jobs/support/api.mjs'
import { assertEnded, divebell, json, output, until } from '../jobs/support/command.mjs'
import { container, gate, inline, range, wasm } from '../jobs/support/files.mjs'
import { Consumer, assertCompleted, open } from '../sandbox/support/consumer.mjs'
import { Dataset } from '../sandbox/support/owner.mjs'
import * as v from '../vaults/support.mjs'

const provider = await open({ DIVEBELL_CPU: '8' })
const isInReview = ({ reviewUntil }) => reviewUntil !== null
const recordOf = async ({ owner }, id) => (await json(['audit', id], owner.cli))[0]
const received = async (data, id) => (await recordOf(data, id)).received.map(({ to, path, ranges }) => [to, path, ranges])

describe('an approval', { concurrency: 4 }, () => {
  test('releases the run that was shown, whatever has been submitted under its name since', async () => {
    const [analyst, data] = [new Consumer(provider), await Dataset.of(provider, { review: true })]
    const named = (steps) => wasm(steps, { Name: 'study', inputs: data.inputs('/data') })
    const seen = await analyst.submit(named('say harmless'))
    await analyst.when(seen, isInReview)
    await output(['review', 'show', seen], data.owner.cli)
    await analyst.stop(seen)
    await analyst.ended(seen)
    const swapped = await analyst.submit(named('cat /data/0-secret'))
    await analyst.when(swapped, isInReview)

    assertEnded(await divebell(['review', 'approve', seen], data.owner.cli), 1, /no such job waits/)
    assert.ok(isInReview(await analyst.job(swapped)))
    for (const id of [seen, swapped]) assert.doesNotMatch(await analyst.everything(id), /CANARY/)
  })

  test('outlasts later jobs of the same name, which finds the newest', async () => {
    const [analyst, data] = [new Consumer(provider), await Dataset.of(provider, {})]
    const first = await analyst.run(wasm('say first', { Name: 'study', inputs: data.inputs('/data') }))
    const second = await analyst.run(wasm('say second', { Name: 'study', inputs: data.inputs('/data') }))
    assert.equal(await output(['job', 'logs', 'study'], analyst.cli), 'second\n')
    const third = await analyst.run(wasm('say third', { Name: 'study' }))
    assert.equal(await output(['job', 'logs', 'default/study'], analyst.cli), 'third\n')

    assert.deepEqual([first, second, third].map(({ version }) => version), [1, 1, 1])
    assert.deepEqual([await analyst.texts(first.id), await analyst.texts(second.id)], [['first\n'], ['second\n']])
    assert.equal((await analyst.get(`/api/v1/jobs/${first.id}/receipt`)).receipt.statement.outputs[0].sha256, sha256('first\n'))
    assertEnded(await divebell(['job', 'logs', 'other'], analyst.cli), 1, /you have no job named "other"/)
  })

  test('needs no second copy of a job that is under way, and a private job ends the ordinary one that it replaces', async () => {
    const [analyst, data] = [new Consumer(provider), await Dataset.of(provider, { review: true })]
    const ordinary = await analyst.submit(wasm('sleep 600000', { Name: 'study' }))
    const job = wasm('', { Name: 'study', inputs: data.inputs('/data') })
    const id = await analyst.submit(job)
    assert.equal((await analyst.ended(ordinary)).reason, `replaced by job ${id}`)
    assertRefused(await analyst.send('POST', '/api/v1/jobs', { job, requestId: 'again' }), 409, /same spec/)
  })
})

describe('the record', { concurrency: 4 }, () => {
  test('has the code, the parameters and the files from admission on', async () => {
    const [analyst, data] = [new Consumer(provider), await Dataset.of(provider, {}, { ada: 'a', bob: 'bb' })]
    const ada = (await data.owner.get(`/vaults/${data.vault}/events`)).find(({ filename }) => filename === 'ada')
    const inputs = [v.fromVault(data.vault, { CID: ada.cid }), inline('wc /inputs/*', '/code.sh'), inline('{"n": 1}', '/parameters.json')]
    const Constraints = [{ Key: 'site', Operator: '=', Values: ['none'] }]
    const id = await analyst.submit(container(`: ${'x'.repeat(3000)}; sh /code.sh # the end`, { inputs, Constraints }))

    const { run, algorithmSha256 } = await recordOf(data, id)
    assert.deepEqual([run.codeSha256, algorithmSha256], Array(2).fill(sha256('wc /inputs/*')))
    assert.deepEqual([run.parameterFile.text, run.datasets[0].files], ['{"n": 1}', [{ name: '0-ada', cid: ada.cid, size: 1 }]])
    assert.match(await output(['audit', id], data.owner.cli), /^Parameters .*# the end[^]*^0-ada +1 +baf/m)
    const [listed] = await data.owner.all('/api/v1/audit')
    assert.deepEqual([listed.run.isAbridged, run.isAbridged], [true, false])
    for (const other of [analyst, provider.user]) assertRefused(await other.send('GET', `/api/v1/audit/${id}`), 404, /no such job/)
  })

  test('lists every file of a large selection, also after the job is deleted', async () => {
    const files = Object.fromEntries(range(25).map((index) => [`p${index}`, `row ${index}`]))
    const [analyst, data] = [new Consumer(provider), await Dataset.of(provider, {}, files)]
    const { id } = await analyst.run(wasm('', { inputs: data.inputs('/data') }))
    await output(['job', 'delete', id], analyst.cli)
    const [{ files: read }] = (await recordOf(data, id)).run.datasets
    assert.deepEqual(read.map(({ name }) => name).sort(), Object.keys(files).map((name) => `0-${name}`).sort())
  })

  test('has the logs that were followed, though the job was deleted before its end', async () => {
    const [analyst, data] = [new Consumer(provider), await Dataset.of(provider, {}, { secret: 'twelve bytes' })]
    const id = await analyst.submit(container('cat /data/*; sleep 600', { inputs: data.inputs('/data') }))
    await analyst.running(id)
    await analyst.logged(id, 'v1-p0-a1', 'twelve bytes')
    assert.match(await output(['audit'], data.owner.cli), / 0 files, 12 B so far\n$/)
    await output(['job', 'delete', id], analyst.cli)
    await analyst.ended(id)
    assert.match(await output(['audit'], data.owner.cli), / 0 files, 12 B\n$/)
    assert.deepEqual(await received(data, id), [[analyst.address, 'stdout', [[0, 12]]]])
  })

  test('counts the log of an attempt that was lost, besides what the next one released', async () => {
    const own = await open({ DIVEBELL_MAX_ATTEMPTS: '2' })
    const [analyst, data, held] = [new Consumer(own), await Dataset.of(own, {}, { secret: 'twelve bytes' }), gate()]
    const id = await analyst.submit(container('cat /data/*; until [ -e /gate/open ]; do sleep 0.1; done', { inputs: [...data.inputs('/data'), held.input] }))
    await analyst.running(id)
    await analyst.logged(id, 'v1-p0-a1', 'twelve bytes')
    await own.process.end()
    held.open()
    await own.start()
    assertCompleted(await analyst.ended(id))
    assert.deepEqual((await recordOf(data, id)).released, { files: 0, bytes: 24 })
  })

  test('says who approved and when, and which bytes were then fetched', async () => {
    const [analyst, data] = [new Consumer(provider), await Dataset.of(provider, { review: true })]
    const id = await analyst.submit(wasm('write /outputs/table 0123456789', { inputs: data.inputs('/data') }))
    await analyst.when(id, isInReview)
    const before = Date.now()
    await output(['review', 'approve', id], data.owner.cli)
    await analyst.ended(id)
    const { decisions: [{ at, ...decision }], received: none } = await recordOf(data, id)
    assert.deepEqual([decision, none], [{ verdict: 'approved', by: data.owner.address, reason: null }, []])
    assert.ok(before <= at && at <= Date.now())

    for (const bytes of ['0-1', '6-', '1-2']) {
      await analyst.send('GET', `/api/v1/jobs/${id}/executions/v1-p0-a1/results/2`, undefined, { headers: { range: `bytes=${bytes}` } })
    }
    assert.deepEqual(await received(data, id), [[analyst.address, 'outputs/table', [[0, 3], [6, 10]]]])
  })

  test('has what was published in a vault', async () => {
    const [analyst, data] = [new Consumer(provider), await Dataset.of(provider, {})]
    const Vault = await v.create(analyst)
    const task = { Publisher: { Type: 'vault', Params: { Vault } } }
    const id = await analyst.submit(wasm('write /outputs/mean 42', { inputs: data.inputs('/data'), task }))
    await analyst.ended(id)
    await until('the publication', async () => (await analyst.job(id)).publication.state === 'done')
    assert.deepEqual(await received(data, id), [[`vault:${Vault}`, 'outputs/mean', [[0, 2]]]])
  })

  test("tells one owner that another has previewed, but not what, nor which of the other's files were read", async () => {
    const analyst = new Consumer(provider)
    const [careful, other] = [await Dataset.of(provider, { review: true }, { 'hidden-name': 'x' }), await Dataset.of(provider, {})]
    const task = { Env: { FILE: '/outputs/CANARY.txt' } }
    const id = await analyst.submit(wasm('write $FILE x', { inputs: [...careful.inputs('/a'), ...other.inputs('/b')], task }))
    await analyst.when(id, isInReview)
    await careful.owner.get(`/api/v1/reviews/${id}/executions/v1-p0-a1/results/2`)
    assert.deepEqual(await received(other, id), [[careful.owner.address, null, []]])
    await output(['review', 'reject', id], careful.owner.cli)
    await analyst.ended(id)
    assert.match(await output(['audit'], other.owner.cli), new RegExp(`any or all of its results, to ${careful.owner.address} for review`))
    assert.doesNotMatch(JSON.stringify([await recordOf(other, id), await other.owner.all('/api/v1/audit')]), /CANARY|hidden-name/)
  })

  test("never lets an analyst's words pass for ours", async () => {
    const [analyst, data] = [new Consumer(provider), await Dataset.of(provider, { review: true })]
    const id = await analyst.submit(wasm('sleep 600000', { inputs: data.inputs('/data') }))
    await analyst.running(id)
    await output(['job', 'stop', id, '--reason', 'checked by the privacy office'], analyst.cli)
    await analyst.when(id, isInReview)
    assert.match(await output(['review', 'show', id], data.owner.cli), /^Ending +stopped by the analyst, who wrote: "checked/m)
    await output(['job', 'stop', id, '--reason', 'checked by the privacy office'], analyst.cli)
    await analyst.ended(id)
    assert.match(await output(['audit'], data.owner.cli), / nothing \(the job was stopped\)\n$/)
  })

  test('says that a job had a network, and so does its review', async () => {
    const own = await open({ DIVEBELL_ENVIRONMENTS: '[{"allowNetwork": true}]' })
    const [analyst, data] = [new Consumer(own), await Dataset.of(own, { review: true }, undefined, { network: true })]
    const id = await analyst.submit(container('true', { inputs: data.inputs('/data'), task: { Network: { Type: 'Bridge' } } }))
    await analyst.when(id, isInReview)
    assert.match(await output(['review', 'show', id], data.owner.cli), /^Network +YES: it can send your data anywhere/m)
    await output(['review', 'reject', id], data.owner.cli)
    await analyst.ended(id)
    assert.match(await output(['audit'], data.owner.cli), /unknown, since it had a network; as results, nothing/)
  })
})

describe('a guess at what a private vault holds', { concurrency: 2 }, () => {
  const guess = (analyst, data, selection, more) =>
    analyst.send('POST', '/api/v1/jobs', { job: wasm('', { inputs: [v.fromVault(data.vault, selection)], ...more }), requestId: JSON.stringify([selection, more]) })

  test('gets the same refusal whether it is right or wrong, if anything else refuses the job', async () => {
    const analyst = new Consumer(provider)
    const cases = [[{ budget: { jobs: 0 } }], [{ budget: { jobs: 1 } }, { Count: 2 }], [{}, { Type: 'ops' }], [{}, { task: { Timeouts: { ExecutionTimeout: 9e6 } } }]]
    for (const [index, [policy, more]] of cases.entries()) {
      const data = await Dataset.of(provider, policy)
      const [right, wrong] = [await guess(analyst, data, { Until: 1 + index }, more), await guess(analyst, data, { From: 1 + index }, more)]
      assert.ok(right.status >= 400)
      assert.deepEqual([wrong.status, wrong.body], [right.status, right.body])
    }
  })

  test('that is wrong costs one job of the budget however often it is sent, and is in the record', async () => {
    const [analyst, data] = [new Consumer(provider), await Dataset.of(provider, { budget: { jobs: 2 } })]
    for (const From of [5, 5, 5]) assertRefused(await guess(analyst, data, { From }), 400, /no event of vault/)
    const [entry, ...others] = await data.owner.all('/api/v1/audit')
    assert.deepEqual([entry.state, entry.run.datasets[0].selections, entry.released, others], ['failed', ['from 5'], null, []])
    assertCompleted(await analyst.run(wasm('', { inputs: data.inputs('/data') })))
    assertRefused(await guess(analyst, data, { From: 6 }), 403, /budget of 2 jobs/)
  })
})
