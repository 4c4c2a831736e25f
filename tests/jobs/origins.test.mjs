// Origins as they are: packed answers, private authorities, proxies, and other stores that speak S3.
import assert from 'node:assert/strict'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer, request as forward } from 'node:http'
import { createServer as createSecureServer } from 'node:https'
import { connect } from 'node:net'
import { join } from 'node:path'
import { after, describe, test } from 'node:test'
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib'
import { sha256 } from './support/api.mjs'
import { MOTO, createBucket, getObject } from './support/aws.mjs'
import { assertCouldNotRun, assertEnded, run, tool } from './support/command.mjs'
import { folder, input, range, tree, wasm } from './support/files.mjs'
import { mock, proxy } from './support/mocks.mjs'
import { serve } from './support/provider.mjs'

const CID = 'bafkreifzjut3te2nhyekklss27nh3k72ysco7y32koao5eei66wof36n5e'
const TABLE = Buffer.from(range(20_000).map((n) => `${n},${n * n}\n`).join(''))
const PACKED = gzipSync(TABLE)
// Each path's Content-Encoding and bytes.
const ANSWERS = {
  '/gzip.csv': ['gzip', PACKED],
  '/zlib.csv': ['deflate', deflateSync(TABLE)],
  '/raw.csv': ['deflate', deflateRawSync(TABLE)],
  '/both.csv': ['gzip, br', brotliCompressSync(PACKED)],
  '/once.csv.gz': ['gzip', PACKED],
  '/twice.csv.gz': ['gzip', gzipSync(PACKED)],
  '/bomb': ['gzip', gzipSync(Buffer.alloc(50_000_000))],
  '/cut': ['gzip', PACKED.subarray(0, -20)],
  '/old': ['compress', TABLE],
  [`/ipfs/${CID}`]: ['gzip', PACKED]
}

function answer(request, response) {
  if (request.url.startsWith('/to/')) return response.writeHead(302, { location: request.url.slice('/to/'.length) }).end()
  if (request.url === '/host') return response.end(request.headers.host)
  const [encoding, bytes] = ANSWERS[request.url]
  response.writeHead(200, { 'content-encoding': encoding }).end(bytes)
}

async function listen(server) {
  await once(server.listen(0, '127.0.0.1').unref(), 'listening')
  after(() => server.closeAllConnections())
  return server.address().port
}

/** An authority, and its certificate for two names. */
async function certificates() {
  const cwd = folder()
  const make = (name, ...more) =>
    tool('openssl', ['req', '-x509', '-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-subj', `/CN=${name}`, '-keyout', `${name}.key`, '-out', `${name}.pem`, ...more], { cwd })
  await make('authority')
  const extensions = ['-addext', 'subjectAltName=DNS:localhost,DNS:origin.test', '-addext', 'basicConstraints=CA:FALSE']
  await make('origin', '-CA', 'authority.pem', '-CAkey', 'authority.key', ...extensions)
  return { authority: join(cwd, 'authority.pem'), key: readFileSync(join(cwd, 'origin.key')), cert: readFileSync(join(cwd, 'origin.pem')) }
}

/** A proxy that wants a login, and takes every host for 127.0.0.1. `asked` has the hosts that it was asked for. */
async function forwardProxy() {
  const asked = []
  const isKnown = (request) => request.headers['proxy-authorization'] === `Basic ${btoa('me:secret')}`
  const server = createServer((request, response) => {
    if (!isKnown(request)) return response.writeHead(407).end()
    const { host, port, pathname: path } = new URL(request.url)
    asked.push(host)
    forward({ host: '127.0.0.1', port, path, headers: request.headers }, (got) => got.pipe(response.writeHead(got.statusCode, got.headers))).end()
  })
  server.on('connect', (request, client) => {
    client.on('error', () => client.destroy())
    if (!isKnown(request)) return client.end('HTTP/1.1 407 Login needed\r\n\r\n')
    asked.push(request.url)
    const onward = connect(request.url.split(':').at(-1), '127.0.0.1', () => client.write('HTTP/1.1 200 OK\r\n\r\n', () => client.pipe(onward).pipe(client)))
    onward.on('error', () => client.destroy())
  })
  return { asked, url: `http://me:secret@127.0.0.1:${await listen(server)}` }
}

const { authority, ...identity } = await certificates()
const origin = await mock(answer)
const plainPort = new URL(origin).port
const securePort = await listen(createSecureServer(identity, answer))
const ONE_TRY = { DIVEBELL_MAX_ATTEMPTS: '1' }
const LOOPBACK = { DIVEBELL_ALLOWED_NETWORKS: '127.0.0.1/32' }
const { user } = await serve({ ...ONE_TRY, ...LOOPBACK, IPFS_GATEWAY: origin })

const url = (URL) => input('urlDownload', { URL }, '/in')
const copy = (source, options, task) => run(wasm('copy /in /outputs/in', { inputs: [source], task }), options)

/** The one file that the job was given. */
async function seen(source, options) {
  const ran = await copy(source, options)
  assertEnded(ran, 0)
  const [bytes, ...others] = Object.values(tree(join(ran.out, 'outputs'), null))
  assert.equal(others.length, 0)
  return bytes
}

const assertGets = async (source, options, expected) => assert.equal(sha256(await seen(source, options)), sha256(expected))

describe('encodings', { concurrency: 3 }, () => {
  test('a job gets the plain file', async () => {
    for (const name of ['gzip', 'zlib', 'raw', 'both']) await assertGets(url(`${origin}/${name}.csv`), user.cli, TABLE)
    await assertGets(input('ipfs', { CID }, '/in'), user.cli, TABLE)
    await assertGets(url(`${origin}/gzip.csv`), undefined, TABLE)
  })

  test('a .gz file stays packed, once', async () => {
    for (const name of ['once', 'twice']) await assertGets(url(`${origin}/${name}.csv.gz`), user.cli, PACKED)
  })

  test('the plain size counts against the disk, and what cannot be unpacked is named', async () => {
    assertCouldNotRun(await copy(url(`${origin}/bomb`), user.cli, { Resources: { Disk: '5MB' } }), /\/in could not be provided.*5 MB/)
    assertCouldNotRun(await copy(url(`${origin}/cut`), user.cli), /cannot be unpacked as its Content-Encoding says/)
    assertCouldNotRun(await copy(url(`${origin}/old`), user.cli), /Content-Encoding that is not gzip/)
  })
})

describe('certificates and proxies', { concurrency: 3 }, () => {
  const trusting = { SSL_CERT_FILE: authority }
  const secure = (host) => url(`https://${host}:${securePort}/gzip.csv`)

  test('a fault in a certificate is named, and a private authority can be trusted', async () => {
    assertCouldNotRun(await copy(secure('localhost'), user.cli), /certificate is not from an authority that is trusted here \(see SSL_CERT_FILE\)/)
    assertCouldNotRun(await copy(secure('127.0.0.1'), { env: trusting }), /certificate is for another host name/)
    assertCouldNotRun(await copy(input('s3', { Bucket: 'lake', Key: 'a', Endpoint: `localhost:${securePort}` }, '/in')), /S3 endpoint's certificate/)
    const asked = await fetch(`${user.provider.url}/api/services/fileinfo`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ type: 'url', url: `https://localhost:${securePort}/host` })
    })
    assert.match(await asked.text(), /certificate is not from an authority/)
    await assertGets(secure('localhost'), { env: trusting }, TABLE)
  })

  test("an embedded run uses the user's proxy, for names that only the proxy knows", async () => {
    const { url: through, asked } = await forwardProxy()
    await assertGets(secure('origin.test'), { env: { ...trusting, HTTPS_PROXY: through } }, TABLE)
    await assertGets(url(`http://origin.test:${plainPort}/gzip.csv`), { env: { http_proxy: through } }, TABLE)
    await assertGets(secure('localhost'), { env: { ...trusting, HTTPS_PROXY: through, NO_PROXY: 'localhost' } }, TABLE)
    assertCouldNotRun(await copy(secure('localhost'), { env: { HTTPS_PROXY: through, ALLOW_NON_PUBLIC_IP: 'false' } }), /address is not public/)
    assert.deepEqual(asked, [`origin.test:${securePort}`, `origin.test:${plainPort}`])
    assertCouldNotRun(await copy(secure('origin.test'), { env: { HTTPS_PROXY: through.replace('secret', 'wrong') } }), /through the proxy/)
  })

  test("a provider uses only its operator's proxy, and asks it for addresses that were checked", async () => {
    const { url: through, asked } = await forwardProxy()
    const as = async (env) => (await serve({ ...ONE_TRY, ...trusting, ...env })).user.cli
    await assertGets(secure('localhost'), await as({ ...LOOPBACK, HTTPS_PROXY: through }), TABLE)
    const closed = await as({ DIVEBELL_FETCH_PROXY: through })
    for (const host of ['localhost', '127.0.0.1']) assertCouldNotRun(await copy(secure(host), closed), /address is not public/)
    assertCouldNotRun(await copy(secure('origin.test'), closed), /its name must be found here first/)
    assert.deepEqual(asked, [])

    const open = await as({ ...LOOPBACK, DIVEBELL_FETCH_PROXY: through })
    await assertGets(url(`${origin}/to/https://localhost:${securePort}/gzip.csv`), open, TABLE)
    await assertGets(url(`http://localhost:${plainPort}/host`), open, `localhost:${plainPort}`)
    assert.deepEqual(asked, [plainPort, securePort, plainPort].map((port) => `127.0.0.1:${port}`))
    assertCouldNotRun(await copy(secure('127.0.0.1'), open), /certificate is for another host name/)
    const unknown = await as({ ...LOOPBACK, DIVEBELL_FETCH_PROXY: through.replace('secret', 'wrong') })
    assertCouldNotRun(await copy(secure('localhost'), unknown), /the proxy, which wants another login/)
  })
})

await createBucket('elsewhere', { 'open/a.csv': 'A', 'closed/b.csv': 'B' })

/** A store that notes who signed each request. An unsigned one gets a packed table. */
async function store() {
  const signers = new Set()
  const Endpoint = await proxy(MOTO, ({ headers }, response) => {
    signers.add(headers.authorization?.match(/Credential=(\w+)\/\d+\/([\w-]+)/).slice(1).join(' ') ?? 'nobody')
    return !headers.authorization && response.writeHead(200, { 'content-encoding': 'gzip' }).end(PACKED)
  })
  return { Endpoint, signers: () => [...signers], at: (Key, more) => input('s3', { Endpoint, Bucket: 'elsewhere', Key, ...more }, '/in') }
}

describe('S3 endpoints', { concurrency: 2 }, () => {
  test("a provider uses those that are listed, each with its own keys or none, and never with the worker's", async () => {
    const [keyed, open, unlisted] = [await store(), await store(), await store()]
    const listed = {
      [`${keyed.Endpoint}/`]: { accessKeyId: 'theirs', secretAccessKey: 'made-up', region: 'eu-north-1', buckets: ['elsewhere/open/', 'elsewhere/out/:rw'] },
      [open.Endpoint]: {}
    }
    const settings = { DIVEBELL_S3_ENDPOINTS: JSON.stringify(listed), DIVEBELL_ALLOWED_BUCKETS: 'elsewhere', DIVEBELL_ALLOWED_ENV: '*' }
    const { cli } = (await serve({ ...ONE_TRY, ...settings })).user
    await assertGets(keyed.at('open/'), cli, 'A')
    await assertGets(open.at('table.csv'), cli, TABLE)
    await assertGets(open.at('table.csv', { ChecksumSHA256: sha256(PACKED) }), cli, PACKED)
    const Publisher = { Type: 's3', Params: { Endpoint: keyed.Endpoint, Bucket: 'elsewhere', Key: 'out/run', Encoding: 'plain' } }
    assertEnded(await run(wasm('say published', { task: { Publisher } }), cli), 0)
    assert.equal(String(await getObject('elsewhere', 'out/run/stdout')), 'published\n')

    assertCouldNotRun(await copy(keyed.at('closed/b.csv'), cli), /bucket and key are not in the worker's DIVEBELL_S3_ENDPOINTS/)
    assertCouldNotRun(await copy(unlisted.at('open/a.csv'), cli), /its Endpoint is not in the worker's DIVEBELL_S3_ENDPOINTS/)
    assertCouldNotRun(await run(wasm('', { task: { Env: { KEYS: 'env:DIVEBELL_S3_ENDPOINTS' } } }), cli), /DIVEBELL_ALLOWED_ENV/)
    assert.deepEqual([keyed, open, unlisted].map((one) => one.signers()), [['theirs eu-north-1'], ['nobody'], []])
  })

  test("an embedded run uses any, with the user's keys if there are some", async () => {
    const { at, signers } = await store()
    await assertGets(at('closed/b.csv', { Region: 'auto' }), { env: { AWS_ACCESS_KEY_ID: 'mine' } }, 'B')
    await assertGets(at('table.csv'), { env: { AWS_ACCESS_KEY_ID: undefined } }, TABLE)
    assert.deepEqual(signers(), ['mine auto', 'nobody'])
  })
})
