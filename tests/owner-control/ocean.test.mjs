// An Ocean asset's owner: whom they trust, what strangers can ask, and rules that change under a waiting job.
import assert from 'node:assert/strict'
import { describe, test } from 'node:test'
import * as catalogued from '../chain/support/assets.mjs'
import { follower } from '../chain/support/network.mjs'
import { json, output, until } from '../jobs/support/command.mjs'
import { NFT, chain } from '../provider/support/chain.mjs'
import { CONTAINER, Run, publishAlgorithm, publishDataset, raw } from '../provider/support/compute.mjs'
import { addresses } from '../provider/support/market.mjs'
import { bytes, catalog, failing, urlFile } from '../provider/support/mocks.mjs'
import { ok, refused } from '../provider/support/server.mjs'
import { call } from '../vaults/support.mjs'
import { clientOf, fourDoors } from './support.mjs'

const server = await fourDoors()
const TELLING = raw('echo 12345678 >/data/outputs/alice,positive.txt; exit 9')
const post = (provider, path, body) => call(provider, path, { method: 'POST', body: JSON.stringify(body) })

describe('with the built-in catalog', async () => {
  const provider = await follower(chain)
  const quote = async ({ did }, algorithm) => {
    const compute = { env: 'default', validUntil: Math.floor(Date.now() / 1000) + 600 }
    const body = { datasets: [{ documentId: did, serviceId: 'main' }], algorithm, compute, consumerAddress: provider.wallet.address }
    return post(provider, '/api/services/initializeCompute', body)
  }

  test('an algorithm is trusted for who published it, whoever holds its NFT', async () => {
    const [trusted, attacker] = [await chain.wallet(), await chain.wallet()]
    const dataset = await catalogued.published(chain, provider, { compute: { publisherTrustedAlgorithmPublishers: [trusted.address] } })
    async function given(from, to) {
      const asset = await catalogued.draft(chain, provider, { owner: from, files: [urlFile('cp')] })
      await catalogued.publish(asset, { metadata: { ...asset.ddo.metadata, type: 'algorithm', algorithm: { container: CONTAINER } } })
      await chain.send(from, asset.nftAddress, NFT, 'transferFrom', from.address, to.address, 1)
      await until('the transfer', async () => (await catalogued.resolve(provider, asset)).body.nft?.owner === to.address, 250)
      return quote(dataset, { documentId: asset.did, serviceId: 'main' })
    }
    assert.deepEqual((await given(attacker, trusted)).body.error, { dataset: 'not_trusted_algo_publisher' })
    assert.equal((await given(trusted, attacker)).status, 200)
  })

  test('an invalid update closes the asset until a valid one follows', async () => {
    const dataset = await catalogued.published(chain, provider, { compute: { allowRawAlgorithm: true } })
    assert.equal((await quote(dataset, TELLING)).status, 200)
    await catalogued.publish(dataset, { credentials: '{"deny": [{"type": "address", "values": ["*"]},]}' })
    await until('the update', async () => !(await catalogued.stateOf(provider, dataset)).valid, 250)
    assert.match((await quote(dataset, TELLING)).body.error, /latest DDO of did:op:\w+ is invalid.*credentials/)
    await catalogued.publish(dataset)
    await until('the next', async () => (await quote(dataset, TELLING)).status === 200, 250)
  })

  test('a policy that cannot be read, or is in the wrong place, fails validation and runs no job', async () => {
    const outputPolicy = { review: true }
    for (const [service, metadata, cause] of [
      [{ additionalInformation: '{"outputPolicy": {"review": true},}' }, {}, /trailing comma/],
      [{ compute: { allowRawAlgorithm: true, outputPolicy } }, {}, /services\[0\].compute.outputPolicy/],
      [{}, { additionalInformation: { outputPolicy } }, /metadata.additionalInformation.outputPolicy/]
    ]) {
      const asset = await catalogued.draft(chain, provider, { compute: { allowRawAlgorithm: true }, ...service })
      Object.assign(asset.ddo.metadata, metadata)
      await catalogued.publish(asset)
      const answers = [
        await post(provider, '/api/aquarius/assets/ddo/validate', asset.ddo),
        await post(provider, '/node/api/aquarius/assets/ddo/validate', { ddo: asset.ddo }),
        await quote(asset, TELLING)
      ]
      for (const { status, body } of answers) assert.deepEqual([status, cause.test(JSON.stringify(body))], [400, true], JSON.stringify(body))
    }
  })
})

test("an algorithm's userdata cannot choose other code where only its publisher is trusted", async () => {
  const declared = [{ name: 'size', type: 'text', required: false }]
  const algorithm = await publishAlgorithm(server, [urlFile((request, response) => bytes(`${request.query.ref} ${request.query.size}`)(request, response))])
  algorithm.service.consumerParameters = declared
  const run = await Run.of([await publishDataset(server, undefined, { publisherTrustedAlgorithmPublishers: [algorithm.owner.address] })], algorithm)
  run.algorithm.userdata = { size: 'small', ignored: 1 }
  ok(await run.quote())
  run.algorithm.userdata = { ref: 'my-branch' }
  refused(await run.quote(), { 'algorithm.userdata': 'not_trusted_algo' })
})

test("nobody can put questions to a private dataset's origin", async () => {
  const file = urlFile((request, response) => (request.query.patient === 'bob' ? failing(404) : bytes('rows'))(request, response))
  const { did, owner } = await publishDataset(server, [file])
  const asks = [
    (userdata) => server.post('fileinfo', { did, serviceId: 'main', userdata }),
    (userdata) => server.get('/node/api/services/initialize', { documentId: did, serviceId: 'main', consumerAddress: owner.address, fileIndex: 0, userdata })
  ]
  for (const ask of asks) assert.doesNotMatch(ok(await ask({ patient: 'bob' })).text, /HTTP 404/)
  assert.deepEqual(file.requests.map(({ query }) => query.patient), [undefined, undefined])
})

test('an unsigned status has no names, sizes or exit code where some addresses are refused, and a signed one has', async () => {
  const wallet = await chain.wallet()
  const dataset = await publishDataset(server, undefined, undefined, { credentials: { allow: addresses(wallet) } })
  const run = await new Run(wallet, [dataset], TELLING).pay()
  const { results, terminationDetails } = await run.finish()
  assert.deepEqual(results.map(({ filename, filesize, type }) => [filename, filesize, type]), [['result-0', 0, 'output'], ['algorithm.log', 0, 'algorithmLog']])
  assert.deepEqual([terminationDetails.exitCode, /9/.test(terminationDetails.reason)], [null, false])
  const owner = clientOf(server, dataset.owner)
  assert.deepEqual(await owner.all(`/api/v1/audit/${run.jobId}/received`), [])

  const signed = { jobId: run.jobId, ...(await server.signed(wallet, wallet.address + run.jobId)) }
  const names = async () => (await run.all(signed))[0].results[0].filename
  assert.deepEqual([await names(), await names()], ['alice,positive.txt', 'result-0'], 'a signature is good once')
  assert.equal(ok(await run.result(0)).text, '12345678\n')
})

test('where anybody may compute, the record says that anybody has seen the names', async () => {
  const dataset = await publishDataset(server)
  const run = await Run.paid([dataset], TELLING)
  assert.equal((await run.finish()).results[0].filename, 'alice,positive.txt')
  const received = await clientOf(server, dataset.owner).all(`/api/v1/audit/${run.jobId}/received`)
  assert.deepEqual(received.map(({ to, path }) => [to, path]), [['anyone', null]])
})

test('a restart keeps its id for its client, but is another job to review', async () => {
  const dataset = await publishDataset(server, undefined, undefined, { additionalInformation: { outputPolicy: { review: true } } })
  const [owner, run] = [clientOf(server, dataset.owner), await (await Run.paid([dataset], raw('echo harmless'))).start()]
  const waiting = () => until('the review', async () => (await owner.all('/api/v1/reviews'))[0]?.job, 250)
  const seen = await waiting()
  ok(await run.control('PUT'))
  await run.reaches(70)
  await run.start({ jobId: seen, algorithm: raw('cat /data/inputs/*/0') })
  const restarted = await waiting()
  assert.deepEqual([run.jobId, restarted === seen], [seen, false])
  assert.equal((await owner.send('POST', `/api/v1/reviews/${seen}/approve`, { version: 1 })).status, 404)

  await output(['review', 'approve', restarted], owner.cli)
  await run.reaches(70)
  assert.deepEqual([await run.output(), (await json(['audit'], owner.cli)).length], ['1\n2\n', 2])
  ok(await run.control('DELETE'))
  assert.deepEqual((await clientOf(server, run.wallet).all('/api/v1/jobs')).map(({ resultsGone }) => resultsGone), [true, true])
})

test("a waiting job meets its asset's rules as they are when a worker comes", async () => {
  const changes = [
    (dataset, run) => (dataset.ddo.credentials = { deny: addresses(run.wallet) }),
    (dataset, run) => (dataset.service.credentials = { deny: addresses(run.wallet) }),
    (dataset) => (dataset.service.compute = { allowRawAlgorithm: false }),
    (dataset) => (dataset.service.additionalInformation = '{"outputPolicy": {,}}'),
    (dataset) => chain.setState(dataset, 3)
  ]
  server.pauseWorker()
  const runs = []
  for (const change of changes) {
    const dataset = await publishDataset(server)
    const run = await (await Run.paid([dataset], TELLING)).start()
    await clientOf(server, run.wallet).when(run.jobId, (job) => job.open.length === 1)
    await change(dataset, run)
    runs.push(run)
  }
  // A worker goes by a check that is less than two seconds old.
  await new Promise((waited) => setTimeout(waited, 2100))
  server.resumeWorker()
  for (const run of runs) {
    const analyst = clientOf(server, run.wallet)
    assert.equal((await analyst.ended(run.jobId)).reason, "the results are withheld: the data owner's rules no longer allow this job")
    assert.deepEqual((await analyst.executions(run.jobId)).flatMap(({ phases }) => phases), [], 'it never started')
  }
})

test('while the catalog is down nothing is released, and afterwards it is', async () => {
  const dataset = await publishDataset(server, undefined, undefined, { additionalInformation: { outputPolicy: { review: true } } })
  const run = await (await Run.paid([dataset], TELLING)).start()
  const [analyst, owner, { answer }] = [clientOf(server, run.wallet), clientOf(server, dataset.owner), catalog]
  await analyst.when(run.jobId, ({ reviewUntil }) => reviewUntil)
  catalog.answer = failing(503)
  const asked = catalog.requests.length
  await output(['review', 'approve', run.jobId], owner.cli)
  await until('a second look', () => catalog.requests.length >= asked + 2)
  assert.deepEqual([(await analyst.job(run.jobId)).state, await analyst.results(run.jobId)], ['running', []])
  catalog.answer = answer
  assert.equal((await analyst.ended(run.jobId)).state, 'completed')
})
