// The intake queue, and the operator's view of dead letters.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { Client, inSeconds, person, sha256 } from './support/api.mjs'
import { backlog, enqueue } from './support/aws.mjs'
import { json, output, until } from './support/command.mjs'
import { wasm } from './support/files.mjs'
import { fleet } from './support/provider.mjs'

const [first, second] = [person(), person()]
const provider = await fleet({ DIVEBELL_SUBMITTERS: `${first.address},${second.address}`, DIVEBELL_JOB_QUOTA: '3' })
await provider.worker('only')
const [alice, bob, stranger] = [first, second, person()].map((who) => new Client(provider, who))
const byDigest = async (message) => (await fetch(`${provider.url}/api/v1/intake/${sha256(message)}`)).json()

async function deliver(messages) {
  await enqueue(provider.queue('intake'), messages)
  await until('the intake queue to empty', async () => (await backlog(provider.queue('intake'))) === 0)
}

test('duplicates make one job, also of a request that came by HTTP', async () => {
  const [named, unnamed] = [{ job: wasm('say a'), requestId: 'a' }, { job: wasm('say b') }]
  const id = await alice.submit(named.job, named)
  const messages = [await alice.envelope(named), await alice.envelope(unnamed), await alice.envelope(named, { expires: inSeconds(9999) })]
  await deliver([...messages, ...messages.toReversed(), ...messages])
  const jobs = await alice.all('/api/v1/jobs')
  for (const job of jobs) await alice.ended(job.id)
  assert.deepEqual(await Promise.all(jobs.map((job) => alice.texts(job.id))), [['b\n'], ['a\n']])
  assert.equal((await alice.lookUp(['a']))[0].jobId, id)
})

test('each bad message is rejected with a reason that can be looked up, and holds back no other', async () => {
  const submission = (requestId, more) => ({ job: wasm('say good', more), requestId })
  const bad = [
    ['not JSON', /neither a signed submission nor an Ocean compute request/],
    ['{"v": 1}', /neither a signed submission/],
    [JSON.stringify(Array(100_000).fill(0)), /limit of 100000 values/],
    [(await alice.envelope(submission('newer'))).replace('"v":1', '"v":2'), /format 2/],
    [(await alice.envelope(submission('altered'))).replace('good', 'evil'), /The signature is not/],
    [await alice.envelope(submission('elsewhere'), { provider: bob.address }), /The signature is not/],
    [await alice.envelope(submission('expired'), { expires: inSeconds(-1) }), /expires at/],
    [await stranger.envelope(submission('unlisted')), /DIVEBELL_SUBMITTERS/],
    [await alice.envelope(submission('invalid', { Count: -1 })), /The job is invalid: .*Count/]
  ]
  await deliver([...bad.map(([message]) => message), await alice.envelope(submission('good'))])
  for (const [message, reason] of bad) assert.match((await byDigest(message)).reason, reason)
  assert.match((await stranger.lookUp(['unlisted']))[0].reason, /DIVEBELL_SUBMITTERS/)
  // A message that nobody is proved to have signed must not speak under Alice's id.
  const found = await alice.lookUp(['altered', 'invalid', 'good'])
  assert.deepEqual(found.map(({ status }) => status), ['unknown', 'rejected', 'accepted'])
  assert.equal((await alice.ended(found[2].jobId)).state, 'completed')
})

test('the quota holds on the queue, and a request that it turned away can be sent again', async () => {
  const ids = ['1', '2', '3', '4']
  const messages = await Promise.all(ids.map((requestId) => bob.envelope({ job: wasm('sleep 600000'), requestId })))
  await deliver(messages)
  const found = await bob.lookUp(ids)
  assert.deepEqual(found.map(({ status }) => status).sort(), ['accepted', 'accepted', 'accepted', 'rejected'])
  for (const { jobId } of found.filter(({ jobId }) => jobId)) await bob.stop(jobId).then(() => bob.ended(jobId))
  await deliver(messages)
  assert.deepEqual((await bob.lookUp(ids)).map(({ status }) => status), Array(4).fill('accepted'))
})

// The test moves the messages there itself, as SQS does after ten receives.
test('`queue stats` lists dead letters, and `queue redrive` gives their jobs another run', async () => {
  const idle = await fleet()
  const { user } = idle
  const job = await user.submit(wasm('say rerun'))
  await user.when(job, ({ open }) => open.length === 1)
  const offer = JSON.stringify({ v: 1, type: 'execute', job, execution: 'v1-p0-a1' })
  await enqueue(idle.queue('dead-letters'), [offer, await user.envelope({ job: wasm('say late'), requestId: 'late' })])
  assert.match((await user.ended(job)).reason, /none could claim it/)
  const stats = () => json(['queue', 'stats'], user.cli)
  await until('both letters', async () => (await stats()).deadLetters.length === 2)
  assert.equal((await stats()).queues.find(({ name }) => name === 'executions-default').ready, 1)
  assert.match(await output(['queue', 'stats'], user.cli), new RegExp(`^${job}-v1 .*none could claim it$`, 'm'))

  assert.equal(await output(['queue', 'redrive'], user.cli), '2 redriven, 0 dropped\n')
  await idle.worker('late')
  const late = await until('the request', async () => (await user.lookUp(['late']))[0].jobId)
  for (const id of [job, late]) await user.ended(id)
  assert.deepEqual([await user.texts(job), await user.texts(late)], [['rerun\n'], ['late\n']])
  assert.deepEqual((await stats()).deadLetters, [])
})
