// Uses every route as it is meant to be used. What it makes stays, so that the fuzzer has real things to ask about.
// Whatever a route destroys was made for that route alone.
import { test } from 'node:test'
import { consumer } from '../acceptance/chain.mjs'
import { provider as oceanJs, urlFile } from '../acceptance/client.mjs'
import { CHAIN_ID, CONTAINER, PROVIDER_URL } from '../acceptance/settings.mjs'
import { published } from '../chain/support/assets.mjs'
import { Client, inSeconds, person, sha256 } from '../jobs/support/api.mjs'
import { container } from '../jobs/support/files.mjs'
import { chain } from '../provider/support/chain.mjs'
import { until } from '../provider/support/lifetime.mjs'
import { basinSignature, fromVault, signedWrite } from '../vaults/support.mjs'
import { ask, call } from './client.mjs'

const BYTES = 'application/octet-stream'
const SCRIPT = 'echo counted; echo 3 > /outputs/count'
const provider = { url: PROVIDER_URL, ...(await call('GET /api/v1/provider')) }
const operator = new Client(provider, { wallet: consumer, address: consumer.address })

/** Gives `call` with a new token of this client's. */
async function signIn(client) {
  const body = { lifeSeconds: 3600, nonce: String(Math.random()) }
  const Authorization = await client.sign('POST', '/api/v1/tokens', JSON.stringify(body))
  const { token } = await call('POST /api/v1/tokens', { body, headers: { Authorization } })
  return (operation, request) => call(operation, { ...request, headers: { Authorization: `Bearer ${token}` } })
}

const own = await signIn(operator)

test('the service and the fleet', async () => {
  for (const path of ['/', '/node', '/node/', '/health', '/spec', '/api/docs', '/console', '/console/']) await call(`GET ${path}`)
  await call('GET /console/{file}', { path: { file: 'main.js' } })
  await call('GET /console/{file}', { path: { file: '%FF' }, refused: true })
  for (const name of ['nodes', 'queues', 'dead-letters']) await own(`GET /api/v1/${name}`)
  await own('POST /api/v1/dead-letters/redrive')
  await call('GET /api/v1/intake/{digest}', { path: { digest: sha256('') } })
  await (await signIn(operator))('DELETE /api/v1/tokens')
})

test('a job, from its submission to its receipt', async () => {
  const body = { job: container(SCRIPT, { Labels: { team: 'a' } }), requestId: 'first' }
  const job = (await own('POST /api/v1/jobs', { body })).job.id
  await own('POST /api/v1/jobs', { body })
  await own('POST /api/v1/jobs', { body: { job: 'Type: other', requestId: 'bad' }, refused: true })
  const execution = (await operator.ended(job)).last.id
  const upload = { sha256: sha256('code') }
  await own('PUT /api/v1/uploads/{sha256}', { path: upload, body: { size: 4 } })
  await own('POST /api/v1/uploads/{sha256}', { path: upload, refused: true })
  await own('PUT /api/v1/uploads/{sha256}/parts/{part}', { path: { ...upload, part: 0 }, body: 'code', type: BYTES })
  await own('POST /api/v1/uploads/{sha256}', { path: upload })
  await own('DELETE /api/v1/uploads/{sha256}', { path: { sha256: sha256('other code') } })
  await own('POST /api/v1/requests', { body: { ids: ['first', 'bad', 'none'] } })
  await own('GET /api/v1/jobs', { query: { label: 'team=a', limit: 5 } })
  for (const part of ['', '/history', '/executions', '/results', '/receipt']) await own(`GET /api/v1/jobs/{job}${part}`, { path: { job } })
  await own('GET /api/v1/jobs/{job}/executions/{execution}/logs', { path: { job, execution }, query: { stream: 'stdout' } })
  await own('GET /api/v1/jobs/{job}/executions/{execution}/results/{index}', { path: { job, execution, index: 0 } })

  const path = { job: await operator.submit(container('sleep 600', { Name: 'slow' })) }
  await own('POST /api/v1/jobs/{job}/stop', { path, body: { version: 1, reason: 'enough' } })
  await operator.ended(path.job)
  await own('POST /api/v1/jobs/{job}/rerun', { path, body: { version: 1 } })
  await own('DELETE /api/v1/jobs/{job}', { path, query: { version: 2 } })
})

test('a public vault', async () => {
  const path = { vault: 'tour.open' }
  await call('POST /vaults/{vault}', { path, body: { account: operator.address, cache: 60 }, type: 'application/x-www-form-urlencoded' })
  const write = (body, query, headers) => call('POST /vaults/{vault}/events', { path, query, headers, body, type: BYTES })
  await write('by Basin', { signature: basinSignature(consumer, 'by Basin') }, { filename: 'basin.txt' })
  const [{ cid }] = await write('ours', await signedWrite(operator, path.vault, 'ours'))
  for (const list of ['/vaults', '/v2/vaults', '/v2/vaults/']) await own(`GET ${list}`, { query: { account: operator.address } })
  await call('GET /vaults/{vault}/events', { path, query: { after: 1 } })
  await call('GET /vaults/{vault}/events/{cid}', { path: { ...path, cid } })
  for (const part of ['', '/details']) await call(`GET /events/{cid}${part}`, { path: { cid } })

  const body = { ...(await signedWrite(operator, path.vault, 'in parts')), size: 8 }
  const { id: upload, urls } = await own('POST /vaults/{vault}/uploads', { path, body })
  await fetch(urls[0], { method: 'PUT', body: 'in parts' })
  for (const method of ['GET', 'POST']) await own(`${method} /vaults/{vault}/uploads/{upload}`, { path: { ...path, upload } })
})

test('a private vault, and reviews of what runs on it', async () => {
  const [path, analyst] = [{ vault: 'tour.closed' }, new Client(provider, person())]
  await own('POST /vaults/{vault}', { path, body: { private: true } })
  await call('POST /vaults/{vault}/events', { path, query: await signedWrite(operator, path.vault, 'rows'), body: 'rows', type: BYTES })
  const { revision } = await own('GET /vaults/{vault}', { path })
  const rules = { allow: [analyst.address], algorithms: ['*'], output: { review: true } }
  await own('PUT /vaults/{vault}/rules', { path, body: { revision, rules } })

  async function inReview(Name) {
    const id = await analyst.submit(container(SCRIPT, { Name, inputs: [fromVault(path.vault)] }))
    await analyst.when(id, (job) => job.reviewUntil)
    return id
  }
  const [job, approved, rejected] = await Promise.all(['waiting', 'approved', 'rejected'].map(inReview))
  await own('GET /api/v1/reviews')
  await own('GET /api/v1/reviews/{job}', { path: { job } })
  const execution = (await own('GET /api/v1/reviews/{job}/results', { path: { job } })).items[0].execution.id
  await own('GET /api/v1/reviews/{job}/executions/{execution}/results/{index}', { path: { job, execution, index: 0 } })
  await own('POST /api/v1/reviews/{job}/approve', { path: { job: approved }, body: { version: 1 } })
  await own('POST /api/v1/reviews/{job}/reject', { path: { job: rejected }, body: { version: 1, reason: 'too much' } })
  await analyst.ended(approved)
  await own('GET /api/v1/audit', { query: { dataset: `vault:${path.vault}` } })
  await analyst.texts(approved)
  for (const part of ['', '/received']) await own(`GET /api/v1/audit/{job}${part}`, { path: { job: approved } })
})

/** One of Ocean's consumers. `send` gives a request its token and the next nonce. */
async function oceanUser() {
  const wallet = await chain.wallet()
  const { address } = wallet
  let last = 1
  const signed = async (before, after = '') => {
    const nonce = String(++last)
    return { nonce, signature: await oceanJs.signProviderRequest(wallet, before + nonce + after) }
  }
  const newToken = async () =>
    (await ask('GET /api/services/createAuthToken', { address, expiration: inSeconds(3600), ...(await signed(address)) })).token
  const AuthToken = await newToken()
  const send = (operation, params, refused) => ask(operation, { ...params, nonce: String(++last) }, { AuthToken }, refused)
  return { wallet, address, signed, newToken, send }
}

const inEachDialect = (route) => [`GET /api/services/${route}`, `POST /api/services/${route}`, `GET /node/api/services/${route}`,
  `GET /api/v1/services/${route}`, `POST /api/v1/services/${route}`]

test("Ocean's nonces, tokens and encryption", async () => {
  const { address, signed, newToken } = await oceanUser()
  for (const operation of inEachDialect('nonce')) await ask(operation, { userAddress: address })
  await ask('DELETE /api/services/deleteAuthToken', { address, token: await newToken(), ...(await signed(address)) })
  const { token } = await ask('POST /node/api/services/auth/token', { address, ...(await signed(address, 'createAuthToken')) })
  await ask('POST /node/api/services/auth/token/invalidate', { address, token, ...(await signed(address, 'invalidateAuthToken')) })
  for (const base of ['', '/node']) await call(`POST ${base}/api/services/encrypt`, { query: { chainId: CHAIN_ID }, body: 'plain', type: BYTES })
  for (const method of ['GET', 'POST']) await ask(`${method} /api/v1/services/encrypt`, { document: 'plain' })
})

test('an asset, from the catalog to its download', async () => {
  const asset = await published(chain, provider, { files: [urlFile('data.csv'), urlFile('noise.bin')] })
  const [{ did, ddo }, user] = [asset, await oceanUser()]
  for (const base of ['', '/node']) {
    await call(`GET ${base}/api/aquarius/assets/ddo/{did}`, { path: { did } })
    await call(`POST ${base}/api/aquarius/assets/ddo/validate`, { body: base ? { ddo } : ddo })
    const document = { chainId: CHAIN_ID, dataNftAddress: asset.nftAddress, transactionId: asset.tx }
    await user.send(`POST ${base}/api/services/decrypt`, { ...document, decrypterAddress: user.address })
    for (const name of ['fileinfo', 'fileInfo']) {
      await ask(`POST ${base}/api/services/${name}`, { did, serviceId: 'main' })
      await ask(`POST ${base}/api/services/${name}`, { ...urlFile('data.csv'), checksum: true })
    }
  }
  await call('GET /api/aquarius/assets')
  await call('GET /api/aquarius/assets/metadata/{did}', { path: { did } })
  await call('POST /api/aquarius/assets/names', { body: { didList: [did] } })
  await call('POST /api/aquarius/assets/query', { refused: true })
  await call('GET /api/aquarius/state/ddo', { query: { did } })
  await call('GET /api/aquarius/chains/list')
  await call('GET /api/aquarius/chains/status/{chain}', { path: { chain: CHAIN_ID } })

  const target = { documentId: did, serviceId: 'main', consumerAddress: user.address, fileIndex: 0 }
  let quote
  for (const operation of inEachDialect('initialize')) quote = await ask(operation, target)
  const order = { ...target, transferTxId: await chain.startOrder(asset, user.wallet, quote.providerFee) }
  await ask('GET /api/services/initialize', order)
  for (const operation of inEachDialect('download')) await user.send(operation, order)
  const { searchParams } = new URL(await user.send('GET /api/services/download', { ...order, fileIndex: 1 }))
  await ask('GET /api/services/relay', { ticket: searchParams.get('ticket') }, { Range: 'bytes=0-9' })
})

const meta = { rawcode: 'echo counted; echo 3 > /data/outputs/count', container: CONTAINER }

async function ended(base, job) {
  const url = `${PROVIDER_URL}/api/services/compute?${new URLSearchParams(job)}`
  await until(async () => (await (await fetch(url)).json())[0].dateFinished, 250)
  await ask(`GET ${base}/compute`, job)
}

test('paid compute, in both of its dialects', async () => {
  const asset = await published(chain, provider, { files: [urlFile('data.csv')], compute: { allowRawAlgorithm: true } })
  const [environment] = (await call('GET /api/services/computeEnvironments'))[CHAIN_ID]
  await ask('POST /api/services/validateContainer', CONTAINER)

  async function start(base) {
    const user = await oceanUser()
    const [consumerAddress, dataset] = [user.address, { documentId: asset.did, serviceId: 'main' }]
    const plan = { consumerAddress, datasets: [{ ...dataset }], algorithm: { meta }, compute: { env: environment.id, validUntil: inSeconds(3600) } }
    await ask('GET /api/services/initializeCompute', plan)
    const [{ providerFee }] = (await ask('POST /api/services/initializeCompute', plan)).datasets
    dataset.transferTxId = await chain.startOrder(asset, user.wallet, providerFee, environment.consumerAddress)
    const inputs = base.includes('v1') ? { ...dataset, algorithmMeta: meta } : { dataset, algorithm: { meta } }
    // An unknown DID makes the catalog read the chain, which is the deepest that a request's stack gets.
    const unknown = { consumerAddress, ...dataset, algorithmDid: `did:op:${sha256('unknown')}` }
    await user.send('POST /api/v1/services/compute', unknown, true)
    const [{ jobId }] = await user.send(`POST ${base}/compute`, { consumerAddress, environment: environment.id, ...inputs })
    return { user, job: { consumerAddress, jobId } }
  }

  const { user, job } = await start('/api/services')
  for (const base of ['/api/services', '/api/v1/services']) {
    await ended(base, job)
    const doomed = await start(base)
    for (const method of ['PUT', 'DELETE']) await doomed.user.send(`${method} ${base}/compute`, doomed.job)
  }
  await user.send('GET /api/services/computeResult', { ...job, index: 0 })
})

test("free compute, in ocean-node's dialect", async () => {
  const [base, { address: consumerAddress, send }] = ['/node/api/services', await oceanUser()]
  const [{ id: environment }] = await call(`GET ${base}/computeEnvironments`)
  const inputs = { datasets: [{ fileObject: urlFile('data.csv') }], algorithm: { meta }, resources: [{ id: 'cpu', amount: 1 }] }
  const [{ jobId }] = await send(`POST ${base}/freeCompute`, { consumerAddress, environment, ...inputs })
  const job = { consumerAddress, jobId }
  await ended(base, job)
  await send(`GET ${base}/computeStreamableLogs`, job)
  await send(`GET ${base}/computeResult`, { ...job, index: 0 })
  await send(`PUT ${base}/compute`, job)
  for (const name of ['initializeCompute', 'compute']) await call(`POST ${base}/${name}`, { refused: true })
})
