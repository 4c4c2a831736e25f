// What a job gets, from where, and what it leaves.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { chain, contractFile } from './support/chain.mjs'
import { CONTAINER, Run, publishAlgorithm, publishDataset, raw } from './support/compute.mjs'
import { Purchase, oceanJs, publish, sha256 } from './support/market.mjs'
import { CANARY, arweaveFile, bytes, failing, graphqlFile, ipfsFile, mock, urlFile } from './support/mocks.mjs'
import { newKey, ok, refused, request, serve, serveWithWorker } from './support/server.mjs'

const computeKey = newKey()
const server = await serveWithWorker({
  DIVEBELL_COMPUTE_PRIVATE_KEY: computeKey,
  DIVEBELL_MAX_ATTEMPTS: 1,
  DIVEBELL_ENVIRONMENTS: [{ id: 'default' }, { id: 'online', allowNetwork: true }]
})
const dataset = await publishDataset(server)
const bare = (asset) => asset.did.slice('did:op:'.length)
const lines = (text) => text.trim().split('\n')

test('all five file types are inputs, with their headers and userdata, beside an additional dataset', async () => {
  const headers = { 'X-Key': CANARY }
  const files = [urlFile('url\n', { headers }), ipfsFile('ipfs\n', { headers }), arweaveFile('arweave\n', { headers }), graphqlFile('graphql\n', { headers })]
  const first = await publishDataset(server, [...files, contractFile('symbol', [], 'string')])
  const second = await publish(server, [urlFile('\nsecond\n')])
  const code = `cd /data/inputs; cat ${bare(first)}/* ${bare(second)}/0; echo $DIDS; ls /data/ddos | wc -l; cat algoCustomData.json`
  const run = await Run.paid([first, second], raw(code))
  run.datasets[0].userdata = { town: 'Oslo' }
  const job = await run.finish()
  assert.deepEqual([job.inputDID, job.algoDID, job.terminationDetails.exitCode], [[first.did, second.did], '', 0])
  const dids = JSON.stringify([bare(first), bare(second)])
  assert.deepEqual(lines(await run.output()), ['url', 'ipfs', 'arweave', 'graphql', '"Ocean"', 'second', dids, '2', '{}'])
  for (const { requests: [seen, ...more] } of files) {
    assert.deepEqual([seen.headers['x-key'], seen.query.town ?? JSON.parse(seen.body).variables.town, more], [CANARY, 'Oslo', []])
  }
})

test("a published algorithm of several files gets its parameters' defaults, and bad values cost nothing", async () => {
  const [main, library] = [urlFile('. /data/transformations/1; echo $TRANSFORMATION_DID'), urlFile('cat /data/inputs/algoCustomData.json; echo')]
  const consumerParameters = [{ name: 'n', type: 'number', required: true }, { name: 'unit', type: 'select', default: 'm', options: [{ m: 'metres' }] }]
  const algorithm = await publishAlgorithm(server, [main, library], { consumerParameters })
  const rows = urlFile('1\n')
  const asking = await publishDataset(server, [rows], {}, { consumerParameters: [{ name: 'town', type: 'text', required: true }, { name: 'year', type: 'number', default: 1999 }] })
  const run = await Run.of([asking], algorithm)
  run.algorithm.algocustomdata = { n: 'one' }
  refused(await run.quote(), { 'algorithm.algocustomdata': 'The parameter "n" must be a number.' })
  delete run.algorithm.algocustomdata
  await run.pay()
  refused(await run.submit(), { 'algorithm.algocustomdata': 'The parameter "n" is required.' })
  Object.assign(run.algorithm, { algocustomdata: { n: 0 }, userdata: { version: '2' } })
  refused(await run.submit(), { 'dataset.userdata': 'The parameter "town" is required.' })
  assert.equal(await server.nonce(run.wallet), 1)

  run.datasets[0].userdata = { town: 'Oslo' }
  assert.equal((await run.finish()).algoDID, algorithm.did)
  const [custom, did] = lines(await run.output())
  assert.deepEqual([JSON.parse(custom), did], [{ n: 0, unit: 'm' }, bare(algorithm)])
  assert.deepEqual([rows.requests[0].query.year, main.requests.at(-1).query.version], ['1999', '2'])
})

test('raw code may come by URL, and take variables, which a trusted algorithm may not', async () => {
  const run = await Run.paid([dataset], { meta: { url: urlFile('echo $GREETING $VOLUME').url, container: CONTAINER } })
  run.algorithm.envs = { GREETING: 'hello', VOLUME: 'mine' }
  await run.finish()
  assert.equal(await run.output(), 'hello /data\n')
  const trusting = await Run.of([await publishDataset(server, undefined, {})], await publishAlgorithm(server, [urlFile('true')]))
  trusting.algorithm.envs = { ENV: '/data/inputs/algoCustomData.json' }
  refused(await trusting.quote(), { 'algorithm.envs': 'no_raw_algo_allowed' })
})

test('an algorithm and a dataset that another provider serves are ordered there and fetched from there', async () => {
  const other = await serve()
  const code = 'cat /data/inputs/*/0 | sort'
  const algorithm = await publishAlgorithm(other, [urlFile(code)])
  const pinned = { did: algorithm.did, filesChecksum: sha256(code) }
  const ours = await publishDataset(server, [urlFile('ours\n')], { publisherTrustedAlgorithms: [pinned] })
  const run = await Run.paid([ours, await publish(other, [urlFile('theirs\n')])], algorithm)
  await run.finish()
  assert.equal(await run.output(), 'ours\ntheirs\n')
  const foreign = await Run.of([ours, await publishDataset(other)], algorithm)
  refused(await foreign.quote(), { 'datasets[1].serviceId': 'compute_services_not_in_same_provider' })
})

test('hole 12: an algorithm that changes after it was hashed does not run, and no data is fetched for it', async () => {
  const [rows, code] = [urlFile('1\n'), urlFile('true')]
  const run = await Run.paid([await publishDataset(server, [rows])], await publishAlgorithm(server, [code]))
  code.answer = (...args) => {
    code.answer = bytes('cat /data/inputs/*/0')
    bytes('true')(...args)
  }
  const job = await run.finish({}, 32)
  assert.match(job.terminationDetails.reason, /SHA-256|checksum|changed/i)
  assert.deepEqual([job.results, rows.requests], [[], []])
})

test('hole 12: the image is taken by its digest, whatever its tag says', async () => {
  const run = await Run.paid([dataset], { meta: { rawcode: 'true', container: { ...CONTAINER, checksum: `sha256:${'0'.repeat(64)}` } } })
  assert.match((await run.finish({}, 32)).terminationDetails.reason, /image/)
})

test("hole 13: the environment's address downloads no compute dataset, and need not be on its allow list", async () => {
  const wallet = await chain.wallet()
  const listed = await publishDataset(server, undefined, undefined, { credentials: { allow: [{ type: 'address', values: [wallet.address] }] } })
  const run = await new Run(wallet, [listed], raw('true')).pay()
  await run.finish()
  const open = await Run.paid([dataset], raw('true'))
  refused(await new Purchase(dataset, await chain.wallet(computeKey), open.datasets[0].transferTxId).download(), /not an access service/)
})

test('hole 11: a job has a network only if its environment and every dataset allow one', async () => {
  const online = () => publishDataset(server, undefined, { allowRawAlgorithm: true, allowNetworkAccess: true })
  const cases = [[[await online()], 'online', true], [[await online()], 'default', false], [[await online(), dataset], 'online', false]]
  await Promise.all(cases.map(async ([datasets, environment, expected]) => {
    const run = await Run.paid(datasets, raw('ls /sys/class/net'), environment)
    await run.finish()
    assert.equal(lines(await run.output()).includes('eth0'), expected)
  }))
})

test("hole 26: a quote asks nothing of the service's own endpoint", async () => {
  const endpoint = await mock(failing(500))
  ok(await (await Run.of([await publishDataset(server, undefined, undefined, { serviceEndpoint: endpoint.url })], raw('true'))).quote())
  assert.deepEqual(endpoint.requests, [])
})

test('case 5: a job never runs on part of its data', async () => {
  const cut = urlFile((_, response) => response.writeHead(200, { 'Content-Length': 1e7 }).write(Buffer.alloc(6e6), () => response.destroy()))
  const job = await (await Run.paid([await publishDataset(server, [cut])], raw('echo ran'))).finish({}, 31)
  assert.deepEqual([job.statusText, job.results], ['Data provisioning failed', []])
})

test("case 7: a failing origin's location is not in the job's status, nor within the algorithm's reach", async () => {
  const failed = await (await Run.paid([await publishDataset(server, [urlFile(failing(500))])], raw('true'))).finish({}, 31)
  assert.match(failed.terminationDetails.reason, /^a private input could not be provided: its source failed/)
  const run = await Run.paid([dataset], raw('env; cat /proc/mounts; find /data -type f ! -path "*/logs/*" | xargs cat'))
  await run.finish()
  assert.match(await run.output(), /DIDS=.*"serviceEndpoint"/s)
})

test('case 6: results are fetched with ocean.js under their base names, in parts too, and by their owner alone', async () => {
  const run = await Run.paid([dataset], raw('cd /data/outputs; mkdir d; echo 0123 > out.csv; echo b > "d/résumé 1.csv"; echo oh; exit 3'))
  const job = await run.finish()
  assert.deepEqual(job.results.map(({ filename, filesize, type }) => [filename, filesize, type]), [
    ['d/résumé 1.csv', 2, 'output'], ['out.csv', 5, 'output'], ['algorithm.log', 3, 'algorithmLog']
  ])
  assert.deepEqual([job.terminationDetails.exitCode, job.resultsUrls.length], [3, 2])
  for (const [index, name] of ['r%C3%A9sum%C3%A9%201.csv', 'out.csv'].entries()) {
    const response = ok(await request(await oceanJs.getComputeResultUrl(server.url, run.wallet, run.jobId, index)))
    assert.equal(response.headers.get('content-disposition'), `attachment;filename=${name}`)
  }
  const part = ok(await run.result(1, { Range: 'bytes=1-2' }), 206)
  assert.deepEqual([part.text, part.headers.get('content-range')], ['12', 'bytes 1-2/5'])
  refused(await run.result(3), /No result at index 3/, 404)
  refused(await server.get('computeResult', await run.resultQuery(0, await chain.wallet())), /No such job/, 404)
})
