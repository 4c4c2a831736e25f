// `divebell batch`.
import assert from 'node:assert/strict'
import { writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, test } from 'node:test'
import { MOTO, backlog } from './support/aws.mjs'
import { assertEnded, divebell, json, output, start, until } from './support/command.mjs'
import { batchFile, inline, local, range, wasm } from './support/files.mjs'
import { proxy } from './support/mocks.mjs'
import { fleet, serve } from './support/provider.mjs'

const JOBS = 1000
// moto takes longer over each message the more a queue holds.
const QUEUED_JOBS = 100
// Most have no partitions, since admission is the subject here. The fleet suite runs a whole batch.
const numbered = (runs, count = JOBS) => batchFile(range(count).map((n) => wasm(`say ${n}`, { Labels: { n: `${n}` }, Count: Number(runs(n)) })))

/** Kills the command once `count` of its requests have gone through, with their answers perhaps still on the way. */
async function interrupt(target, count, isCounted, command) {
  let running
  const url = await proxy(target, (request) => isCounted(request) && count-- <= 0 && running.end())
  running = command(url)
  assert.equal((await running.ended).code, null, running.stderr)
}

async function assertOneJobForEachLine(user, file, completed = JOBS) {
  const { counts, jobs } = await json(['batch', 'status', '--wait', file], user.cli)
  assert.deepEqual(counts, { completed })
  const stored = (await user.all('/api/v1/jobs')).map((job) => `${job.labels.n} ${job.id}`)
  assert.deepEqual(stored.sort(), jobs.map(({ line, request }) => `${line - 1} ${request.jobId}`).sort())
  return jobs
}

describe('batch', { concurrency: true }, () => {
  test(`${JOBS} jobs by endpoint, interrupted and submitted again, are each admitted once`, async () => {
    const [provider, file] = [await serve(), numbered((n) => n % 500 === 499)]
    const { user } = provider
    await interrupt(provider.url, 500, ({ url }) => url === '/api/v1/jobs', (url) => start(['batch', 'submit', file, '--endpoint', url], user.cli))
    const { sent, alreadyAccepted, rejected } = await json(['batch', 'submit', file], user.cli)
    assert.deepEqual([sent + alreadyAccepted, rejected], [JOBS, []])
    assert.ok(alreadyAccepted > 400 && alreadyAccepted <= 500, `${alreadyAccepted} had been accepted`)
    const jobs = await assertOneJobForEachLine(user, file)
    for (const n of [499, JOBS - 1]) assert.deepEqual(await user.texts(jobs[n].request.jobId), [`${n}\n`])
    assert.equal(await output(['batch', 'submit', file], user.cli), `0 sent, ${JOBS} already accepted, 0 rejected\n`)
  })

  test(`${QUEUED_JOBS} jobs by queue, interrupted and submitted again, are each admitted once`, async () => {
    const [provider, file] = [await fleet(), numbered(() => false, QUEUED_JOBS)]
    const { user } = provider
    const args = ['batch', 'submit', file, '--queue-url', provider.queue('intake')]
    await interrupt(MOTO, 5, () => true, (url) => start(args, { env: { ...user.cli.env, AWS_ENDPOINT_URL: url } }))
    await until('the first jobs', async () => (await user.get('/api/v1/jobs?limit=1')).items.length > 0)
    const { sent, alreadyAccepted } = await json(args, user.cli)
    assert.ok(alreadyAccepted > 0 && sent + alreadyAccepted === QUEUED_JOBS, `${sent} sent, ${alreadyAccepted} accepted`)
    await until('the queue to empty', async () => (await backlog(provider.queue('intake'))) === 0, 2000)
    await assertOneJobForEachLine(user, file, QUEUED_JOBS)
    await provider.end()
  })

  test('`batch status` names each line that went wrong, whichever partition it was in', async () => {
    const { user } = await serve({ DIVEBELL_CPU: '100m' })
    const file = batchFile([
      wasm('say fine'),
      wasm('say fine'),
      wasm('exit 3'),
      wasm('crash now'),
      wasm('', { Environment: 'absent' }),
      // Only partition 0 lacks its file. They run one at a time, so it is not the last to end.
      wasm('cat $BACALHAU_PARTITION_INDEX', { Count: 3, inputs: [1, 2].map((n) => inline('', `/${n}`)) })
    ])
    assert.equal(await output(['batch', 'status', file], user.cli), '6  not admitted yet\n')
    const submitted = await divebell(['batch', 'submit', file], user.cli)
    assertEnded(submitted, 1, /^line 5: there is no environment named "absent"$/m)
    assert.equal(submitted.stdout, '5 sent, 0 already accepted, 1 rejected\n')
    const status = await divebell(['batch', 'status', '--wait', file], user.cli)
    assertEnded(status, 1)
    assert.match(status.stdout, /^2 +completed\n2 +completed with an error code\n1 +failed\n1 +rejected\n/)
    assert.match(status.stdout, /^line 3 .*code 3\nline 4 +failed .*crashed.*\nline 5 +rejected .*"absent"\nline 6 +completed with an error/m)
  })

  test('a line that was accepted keeps its local input, and submitting it again says so', async () => {
    const { user } = await serve()
    const file = batchFile([wasm('cat /day', { inputs: [local('day', '/day')] })])
    const printed = async (...flags) => user.texts((await json(['batch', 'status', '--wait', file, ...flags], user.cli)).jobs[0].request.jobId)
    writeFileSync(join(dirname(file), 'day'), 'first')
    assert.equal((await divebell(['batch', 'submit', file], user.cli)).stderr, '')
    writeFileSync(join(dirname(file), 'day'), 'second')
    assertEnded(await divebell(['batch', 'submit', file], user.cli), 0, /line 1, keep the local inputs .*--run-id/)
    await output(['batch', 'submit', file, '--run-id', '2'], user.cli)
    assert.deepEqual([await printed(), await printed('--run-id', '2')], [['first'], ['second']])
  })

  test('`batch status --wait` names a line that was never sent', async () => {
    const [{ user }, jobs] = [await serve(), [wasm('say sent'), wasm('say added later')]]
    await output(['batch', 'submit', batchFile(jobs.slice(0, 1))], user.cli)
    const status = await divebell(['batch', 'status', '--wait', batchFile(jobs)], user.cli)
    assertEnded(status, 1, /line 2 never reached the provider/)
    assert.match(status.stdout, /^1 +completed\n1 +not admitted yet\n$/)
  })

  test('a batch larger than the quota waits for room, and another run id makes new jobs', async () => {
    const { user } = await serve({ DIVEBELL_JOB_QUOTA: '5' })
    const file = batchFile(range(8).map((n) => wasm(`say ${n}`)))
    for (const id of ['monday', 'tuesday']) assert.equal((await json(['batch', 'submit', file, '--run-id', id], user.cli)).sent, 8)
    assert.equal(await output(['batch', 'status', '--wait', file, '--run-id', 'tuesday'], user.cli), '8  completed\n')
    assert.equal((await user.all('/api/v1/jobs')).length, 16)
  })
})
