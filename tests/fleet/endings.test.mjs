// No job is stuck: each ends, with a time and a reason.
import assert from 'node:assert/strict'
import { describe, test } from 'node:test'
import { MOTO } from '../jobs/support/aws.mjs'
import { assertEnded, divebell, until } from '../jobs/support/command.mjs'
import { batchFile, container, gate, input, jobFile, range, wasm } from '../jobs/support/files.mjs'
import { mock, proxy } from '../jobs/support/mocks.mjs'
import { fleet, serve } from '../jobs/support/provider.mjs'

function assertEndedAs(job, state, reason) {
  assert.equal(job.state, state, job.reason)
  assert.match(job.reason, reason)
  assert.ok(job.finishedAt >= job.createdAt)
}

describe('endings', { concurrency: true }, () => {
  test('case 12: with no worker running, a job says so, and fails at its queue timeout', async () => {
    const { user } = await serve({ DIVEBELL_QUEUE_TIMEOUT_SECONDS: '2', DIVEBELL_LEASE_SECONDS: '4' }, { args: ['--no-worker'] })
    const job = await user.ended(await user.submit(wasm('')))
    assertEndedAs(job, 'failed', /queue timeout of 2 s: no worker of pool default is running/)
  })

  test('an embedded provider with no worker warns its operator and each submitter, and keeps the job', async () => {
    const provider = await serve({}, { args: ['--no-worker'] })
    const warning = /this provider has no worker and none can join it/
    assert.match(provider.process.stderr, warning)
    assertEnded(await divebell(['run', jobFile(wasm('')), '--detach'], provider.user.cli), 0, warning)
    assertEnded(await divebell(['batch', 'submit', batchFile([wasm('say batch')])], provider.user.cli), 0, warning)
  })

  test('case 12: an input that accepts and never answers, or that trickles for ever, ends at a deadline', async () => {
    const origin = await mock(({ url }, response) => {
      if (url !== '/trickle') return
      const timer = setInterval(() => response.write('.'), 100)
      response.on('close', () => clearInterval(timer))
    })
    for (const [path, limit, reason] of [
      ['/silent', { REQUEST_TIMEOUT: '1' }, /the origin did not answer within 1 s \(gave up after 2 attempts\)/],
      ['/trickle', { DIVEBELL_PHASE_TIMEOUT_SECONDS: '2' }, /fetching the inputs took longer than the limit of 2 s/]
    ]) {
      const { user } = await serve({ DIVEBELL_ALLOWED_NETWORKS: '127.0.0.1/32', DIVEBELL_MAX_ATTEMPTS: '2', ...limit })
      const job = wasm('', { inputs: [input('urlDownload', { URL: origin + path }, '/in')] })
      assertEndedAs(await user.ended(await user.submit(job)), 'failed', reason)
    }
  })

  test('case 13: uploads that fail for 30 s are tried again, and the program is not', async (t) => {
    const provider = await fleet()
    t.after(provider.end)
    let mendedAt
    const failing = await proxy(MOTO, ({ method }, response) => method === 'PUT' && Date.now() < (mendedAt ??= Date.now() + 30_000) && response.writeHead(503).end())
    await provider.worker('only', { AWS_ENDPOINT_URL_S3: failing })
    const job = await provider.user.ended(await provider.user.submit(wasm('write /outputs/a $BACALHAU_EXECUTION_ID')))
    assertEndedAs(job, 'completed', /code 0/)
    assert.ok(job.finishedAt >= mendedAt)
    assert.deepEqual(await provider.user.texts(job.id, 'outputs/a'), [`${job.id}-v1-p0-a1`])
  })

  test('case 13: a job that writes nothing still finishes', async () => {
    const { user } = await serve()
    const job = await user.ended(await user.submit(wasm('')))
    assertEndedAs(job, 'completed', /code 0/)
    assert.deepEqual((await user.results(job.id))[0].files.map(({ path, size }) => [path, size]), [['stdout', 0], ['stderr', 0]])
  })

  test('case 15: success, exit 1, a timeout, a stop and a missing image each leave a record that outlasts a restart', async () => {
    const provider = await serve()
    const { user } = provider
    const cases = [
      [wasm('sleep 600000'), 'stopped', /stopped by its owner/],
      [container('true'), 'completed', /exited with code 0/],
      [container('exit 1'), 'completed', /exited with code 1/],
      [container('sleep 600', { task: { Timeouts: { ExecutionTimeout: 1 } } }), 'failed', /time limit of 1 s \(gave up after 3 attempts\)/],
      [wasm('spin forever', { task: { Timeouts: { TotalTimeout: 2 } } }), 'failed', /total timeout of 2 s/],
      [container('true', { image: `${process.env.ALGO_IMAGE}:absent` }), 'failed', /could not be pulled/]
    ]
    const ids = await Promise.all(cases.map(([job]) => user.submit(job)))
    await user.running(ids[0])
    await user.stop(ids[0])
    const jobs = await Promise.all(ids.map(user.ended))
    cases.forEach(([, state, reason], n) => assertEndedAs(jobs[n], state, reason))
    await provider.process.end()
    await provider.start()
    assert.deepEqual(await Promise.all(ids.map(user.job)), jobs)
  })

  test('case 21: lines arrive while the job runs, and a log is resumed from its offset', async () => {
    const [{ user }, held] = [await serve(), gate()]
    const lines = range(30).map((n) => `line-${n}`)
    const id = await user.submit(wasm(`${lines.map((line) => `say ${line} sleep 1000`).join(' ')} ${held.step}`, { inputs: [held.input] }))
    await user.running(id)
    let text = ''
    const more = async () => {
      const page = await user.send('GET', `/api/v1/jobs/${id}/executions/v1-p0-a1/logs?offset=${text.length}`)
      text += page.body
      return page.headers.get('divebell-log-complete') === 'true'
    }
    await until('five lines', async () => (assert.equal(await more(), false), text.includes('line-4\n')), 1000)
    assert.equal((await user.job(id)).state, 'running')
    held.open()
    await until('the end of the log', more, 1000)
    assert.equal(text, `${lines.join('\n')}\n`)
  })

  test('case 21: a log is cut at its limit, and the job says so', async () => {
    const { user } = await serve({ DIVEBELL_MAX_LOG_SIZE: '1KB' })
    const job = await user.ended(await user.submit(wasm(`say ${'x'.repeat(5000)}`)))
    assertEndedAs(job, 'completed', /code 0; .*its output was cut at the limit of 1 [kK]B/)
    assert.deepEqual(await user.texts(job.id), ['x'.repeat(1000)])
  })
})
