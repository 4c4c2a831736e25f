// HTTPS, the intake queue and Ocean's routes cannot be played against each other.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { assertRefused, inSeconds, sha256 } from '../jobs/support/api.mjs'
import { container } from '../jobs/support/files.mjs'
import { Run, publishDataset, raw } from '../provider/support/compute.mjs'
import { ok, refused } from '../provider/support/server.mjs'
import { Dataset } from '../sandbox/support/owner.mjs'
import { fourDoors } from './support.mjs'

const server = await fourDoors({ DIVEBELL_JOB_QUOTA: '2' })
const dataset = await publishDataset(server)
const outcomeOf = async (message) => ok(await server.get(`/api/v1/intake/${sha256(message)}`)).json

async function assertUsed(message) {
  await server.deliver(message)
  assert.match((await outcomeOf(message)).reason, /signature has been used/)
}

for (const [name, method] of [['a stop', 'PUT'], ['a status', 'GET'], ['a start', 'POST']]) {
  test(`the signature of ${name} starts no other job on the queue`, async () => {
    const run = await Run.paid([dataset], raw('true'))
    await run.finish()
    const request = await run.request()
    const { consumerAddress, nonce, signature } = request
    const query = { consumerAddress, documentId: dataset.did, nonce, signature }
    const jobs = ok(await (method === 'GET' ? server.get('compute', query) : server.send(method, 'compute', method === 'POST' ? request : query))).json
    await Object.assign(run, { jobId: jobs[0].jobId }).reaches(70)
    const before = (await run.all()).length
    await assertUsed(JSON.stringify({ ...request, algorithm: raw('echo theirs') }))
    assert.equal((await run.all()).length, before)
  })
}

test("a queued start's signature deletes nothing, and its sender's next start is a new job", async () => {
  const run = await Run.paid([dataset], raw('echo queued'))
  const request = await run.request()
  await server.deliver(JSON.stringify(request))
  await Object.assign(run, { jobId: (await run.all())[0].jobId }).reaches(70)
  const { consumerAddress, nonce, signature } = request
  refused(await server.send('DELETE', 'compute', { consumerAddress, documentId: dataset.did, nonce, signature }), /signature/)

  await run.finish({ algorithm: raw('echo later') })
  assert.deepEqual([await run.output(), (await run.all()).map(({ removed }) => removed)], ['later\n', [0, 0]])
})

test('of two paid requests with one signature, the second is refused where its sender can see it', async () => {
  const first = await Run.paid([dataset], raw('echo first'))
  const second = await new Run(first.wallet, [dataset], raw('echo second')).pay()
  const messages = [JSON.stringify(await first.request()), JSON.stringify(await second.request())]
  await server.deliver(messages[0], messages[0])
  await assertUsed(messages[1])
  assert.deepEqual([(await first.all()).length, await outcomeOf(messages[0])], [1, { status: 'unknown' }])
  await server.deliver(JSON.stringify(await second.request()))
  assert.equal((await first.all()).length, 2)
})

test("the jobs API cannot name an Ocean request's id", async () => {
  const requestId = `compute-2-${dataset.did.slice('did:op:'.length)}`
  assertRefused(await (await server.somebody()).send('POST', '/api/v1/jobs', { job: container('true'), requestId }), 400, /kept for Ocean's/)
})

test("a named job's older message does not replace its newer one", async () => {
  const [analyst, data] = [await server.somebody(), await Dataset.of(server, {})]
  for (const [Name, inputs] of [['public', []], ['private', data.inputs('/data')]]) {
    const message = (word, life) => analyst.envelope({ job: container(`echo ${word}`, { Name, inputs }) }, { expires: inSeconds(life) })
    const [older, newer] = [await message('older', 600), await message('newer', 660)]
    await server.deliver(newer)
    await server.deliver(older)
    for (const { id } of await analyst.all('/api/v1/jobs')) await analyst.ended(id)
    const [named] = await analyst.all('/api/v1/jobs', { name: Name })
    assert.deepEqual(await analyst.texts(named.id), ['newer\n'])
    if (Name === 'public') assert.match((await outcomeOf(older)).reason, /expires later/)
  }
  assert.equal((await data.owner.all('/api/v1/audit')).length, 2, 'each that reads private data is a job of its own')
})

test('a look-up is true of a message that was rejected and then admitted, and of one that expired', async () => {
  const analyst = await server.somebody()
  const blockers = [await analyst.submit(container('sleep 601')), await analyst.submit(container('sleep 602'))]
  const message = await analyst.envelope({ job: container('true'), requestId: 'full' })
  await server.deliver(message)
  assert.match((await outcomeOf(message)).reason, /quota/)
  for (const id of blockers) await analyst.stop(id).then(() => analyst.ended(id))
  await server.deliver(message)
  assert.deepEqual([await outcomeOf(message), (await analyst.lookUp(['full']))[0].status], [{ status: 'unknown' }, 'accepted'])

  await server.deliver(await analyst.envelope({ job: container('true'), requestId: 'late' }, { expires: inSeconds(-1) }))
  assert.match((await analyst.lookUp(['late']))[0].reason, /signature expires at/)
})
