// Results that wait for their data's owner, and the owner's record.
import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { describe, test } from 'node:test'
import { assertRefused, sha256 } from '../jobs/support/api.mjs'
import { assertEnded, divebell, json, output, start, until } from '../jobs/support/command.mjs'
import { PROBE, container, folder, jobFile, tree, wasm } from '../jobs/support/files.mjs'
import { Consumer, WITH_CANARIES, assertCompleted, open } from './support/consumer.mjs'
import { PINNED_BUSYBOX } from './support/images.mjs'
import { Dataset } from './support/owner.mjs'

const provider = await open()
const isInReview = ({ reviewUntil }) => reviewUntil !== null
const decide = (reviewer, id, action, body = { version: 1 }) => reviewer.send('POST', `/api/v1/reviews/${id}/${action}`, body)

async function waiting(policy, { on = provider, steps = 'say $WORD write $FILE $WORD exit 42', ...more } = {}) {
  const [consumer, data] = [new Consumer(on), await Dataset.of(on, policy)]
  const id = await consumer.submit(wasm(steps, { inputs: data.inputs('/data'), task: WITH_CANARIES, ...more }), { requestId: 'r' })
  return { consumer, data, owner: data.owner, id, job: await consumer.when(id, isInReview) }
}

describe('a review', { concurrency: 4 }, () => {
  test('shows the owner everything and the consumer nothing, until it is approved', async () => {
    const { consumer, data, owner, id, job } = await waiting({ review: true })
    assert.deepEqual([job.state, job.reason], ['running', "the results wait for the data owner's review"])
    const seen = (await consumer.everything(id)) + JSON.stringify(await consumer.lookUp(['r']))
    assert.doesNotMatch(seen, /CANARY|"(size|bytes|files|sha256)"|"exitCode":\d|code 42/)

    assert.match(await output(['review', 'list'], owner.cli), new RegExp(`^${id} +${consumer.address} +1 file, 23 B .*${data.name}$`, 'm'))
    const out = folder()
    const shown = await output(['review', 'show', id, '--out', out], owner.cli)
    assert.match(shown, new RegExp(`^Its SHA-256 +${sha256(readFileSync(PROBE))}\n[^]*^0 +42 +6 +outputs/CANARY.txt$`, 'm'))
    assert.deepEqual(tree(out), { stdout: 'CANARY\n', stderr: '', exitCode: '42', 'outputs/CANARY.txt': 'CANARY' })

    assert.equal(await output(['review', 'approve', id], owner.cli), 'approved\n')
    assert.equal(assertCompleted(await consumer.ended(id)).last.exitCode, 42)
    const got = folder()
    await output(['job', 'get', id, '--out', got], consumer.cli)
    assert.deepEqual([tree(got), await json(['review', 'list'], owner.cli)], [tree(out), []])
    assertRefused(await decide(owner, id, 'reject'), 404, /no such job waits for your review/)
  })

  test("is the owner's alone: not the consumer's, the operator's or another owner's", async () => {
    const { consumer, owner, id } = await waiting({ review: true })
    for (const other of [consumer, provider.user, (await Dataset.of(provider, { review: true })).owner]) {
      for (const path of ['', '/results', '/executions/v1-p0-a1/results/0']) {
        assertRefused(await other.send('GET', `/api/v1/reviews/${id}${path}`), 404, /no such job waits/)
      }
      for (const action of ['approve', 'reject']) assertRefused(await decide(other, id, action), 404, /no such job waits/)
      assert.deepEqual([await other.all('/api/v1/reviews'), await other.all('/api/v1/audit')], [[], []])
    }
    assertRefused(await decide(owner, id, 'approve', { version: 2 }), 404, /no such job waits/)
    assert.ok(isInReview(await consumer.job(id)))
  })

  test('that rejects gives its reason, and the results are deleted', async () => {
    const { consumer, owner, id } = await waiting({ review: true })
    assert.equal(provider.blobsOf(id).length, 2)
    assert.equal(await output(['review', 'reject', id, '--reason', 'single rows'], owner.cli), 'rejected\n')
    await consumer.assertWithheld(await consumer.ended(id), /the data owner rejected them \(single rows\)/)
    await until('their deletion', () => provider.blobsOf(id).length === 0)
    assertEnded(await divebell(['review', 'approve', id], owner.cli), 1, /no such job waits for your review/)
  })

  test('that nobody answers withholds the results at its deadline', async () => {
    const [consumer, data] = [new Consumer(provider), await Dataset.of(provider, { review: { deadlineSeconds: 2 } })]
    const job = await consumer.run(wasm('cat /data/0-secret', { inputs: data.inputs('/data') }))
    await consumer.assertWithheld(job, /they were not approved by 20/)
    assert.ok(job.finishedAt >= job.last.endedAt + 2000)
    assertRefused(await decide(data.owner, job.id, 'approve'), 404, /no such job waits/)
    assert.deepEqual(await data.owner.all('/api/v1/reviews'), [])
  })

  test('is needed for a job that crashed or was stopped, too', async () => {
    const { consumer, data, owner, id } = await waiting({ review: true }, { steps: 'cat /data/0-secret crash now' })
    const stopped = await consumer.submit(wasm('cat /data/0-secret sleep 600000', { inputs: data.inputs('/data') }))
    await consumer.running(stopped)
    await consumer.stop(stopped)
    await consumer.when(stopped, isInReview)
    for (const job of [id, stopped]) assert.doesNotMatch(await consumer.everything(job), /CANARY/)
    for (const [job, state] of [[id, 'failed'], [stopped, 'stopped']]) {
      assert.equal((await decide(owner, job, 'approve')).status, 200)
      assert.equal((await consumer.ended(job)).state, state)
    }
    assert.match((await consumer.texts(id))[0], /CANARY/)
  })

  test('cannot be cut short by stopping the job, or by submitting another under its name', async () => {
    const { consumer, id } = await waiting({ review: true }, { Name: 'named' })
    const other = await consumer.submit(wasm('', { Name: 'named' }), { force: true })
    assertCompleted(await consumer.ended(other))
    assert.ok(isInReview(await consumer.job(id)))
    await consumer.stop(id)
    assert.equal((await consumer.ended(id)).state, 'stopped')
    assert.doesNotMatch(await consumer.everything(id), /CANARY/)
  })

  test("by several owners needs each one's approval, and each one's consent to the other's preview", async () => {
    const consumer = new Consumer(provider)
    const [first, second, wary] = await Promise.all([['*'], ['*'], []].map((previewers) => Dataset.of(provider, { review: true, previewers })))
    const on = (a, b) => wasm('say joined', { inputs: [...a.inputs('/a'), ...b.inputs('/b')] })
    assertRefused(await consumer.send('POST', '/api/v1/jobs', { job: on(first, wary) }), 403, /does not list them among its previewers/)
    const id = await consumer.submit(on(first, second))
    await consumer.when(id, isInReview)
    assert.equal(await output(['review', 'approve', id], first.owner.cli), `approved; the results still wait for ${second.owner.address}\n`)
    assert.deepEqual([(await second.owner.get(`/api/v1/reviews/${id}`)).waitingFor, await consumer.results(id)], [[second.owner.address], []])
    await decide(second.owner, id, 'approve')
    assert.deepEqual(await consumer.texts(assertCompleted(await consumer.ended(id)).id), ['joined\n'])
  })

  test('that approves does not override the budget', async () => {
    const { consumer, owner, id } = await waiting({ review: true, budget: { bytes: 22 } })
    await decide(owner, id, 'approve')
    await consumer.assertWithheld(await consumer.ended(id), /budget of 22 B/)
  })

  test('outlasts a restart of the provider, and covers every partition', async () => {
    const own = await open()
    const { consumer, owner, id } = await waiting({ review: true }, { on: own, steps: 'say $BACALHAU_PARTITION_INDEX', Count: 2 })
    await own.process.end()
    await own.start()
    assert.deepEqual([(await json(['review', 'show', id], owner.cli)).results.length, await consumer.results(id)], [2, []])
    await decide(owner, id, 'approve')
    assert.deepEqual(await consumer.texts(assertCompleted(await consumer.ended(id)).id), ['0\n', '1\n'])
  })

  test('is waited for by `divebell run`', async () => {
    const data = await Dataset.of(provider, { review: true })
    const running = start(['run', jobFile(wasm('say mean', { inputs: data.inputs('/data') })), '--out', folder()], new Consumer(provider).cli)
    const [, id] = await running.says(/submitted job (\w+)\n[^]*waiting for the data owner's review, until /)
    assert.equal(running.stdout, '')
    await decide(data.owner, id, 'approve')
    assertEnded(await running.ended, 0)
    assert.equal(running.stdout, 'mean\n')
  })
})

test('`divebell audit` says who ran what on a dataset and what left, whatever the consumer does afterwards', async () => {
  const [alice, bob, data] = [new Consumer(provider), new Consumer(provider), await Dataset.of(provider, { maxFiles: 1 })]
  const other = await Dataset.of(provider, {}, undefined, { owner: data.owner })
  const released = await alice.run(container('printf 7 >/outputs/mean', { Name: 'n', inputs: data.inputs('/data') }))
  const withheld = await bob.run(wasm('scatter /outputs 2', { inputs: data.inputs('/data') }))
  await bob.run(wasm('', { inputs: other.inputs('/data') }))
  await alice.run(wasm('', { Name: 'n' }))
  await alice.ok('DELETE', `/api/v1/jobs/${released.id}?version=1`)

  const entries = await json(['audit', data.name], data.owner.cli)
  assert.deepEqual(entries.map(({ job, consumer, released, algorithmSha256, image }) => [job, consumer, released, algorithmSha256, image]), [
    [withheld.id, bob.address, null, sha256(readFileSync(PROBE)), null],
    [released.id, alice.address, { files: 1, bytes: 5 }, null, PINNED_BUSYBOX]
  ])
  assert.match(entries[1].parameters, /printf 7/)
  assert.deepEqual(entries[1].files.at(-1), { path: 'outputs/mean', size: 1, sha256: sha256('7') })
  assert.match(await output(['audit', data.name], data.owner.cli), /nothing \(the results are withheld: .*\n.* 1 file, 5 B\n$/)
  assert.equal((await data.owner.all('/api/v1/audit', { limit: 1 })).length, 3)
  assert.deepEqual(await json(['audit', data.name], alice.cli), [])
})
