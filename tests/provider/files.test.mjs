// The five file types in fileinfo and download, and the guard on their addresses.
import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { test } from 'node:test'
import { gzipSync } from 'node:zlib'
import { chain, contractFile } from './support/chain.mjs'
import { initialize, oceanJs, publish, publishAndBuy, sha256 } from './support/market.mjs'
import { CANARY, arweaveFile, bytes, chunked, failing, graphqlFile, ipfsFile, mock, redirect, urlFile } from './support/mocks.mjs'
import { ok, refused, request, serve } from './support/server.mjs'

const server = await serve({ MAX_CHECKSUM_LENGTH: 100_000, REQUEST_RETRIES: 2 })
const content = randomBytes(70_000)
const headers = { 'X-Key': CANARY }
const userdata = { town: 'Å&b=c #+', n: 0 }
const info = async (body, at = server) => ok(await at.post('fileinfo', body)).json
const infoOf = (asset, more) => info({ did: asset.did, serviceId: 'main', ...more })

const inQuery = (seen) => assert.deepEqual([seen.method, seen.query.town, seen.query.n], ['GET', userdata.town, '0'])
const inBody = (expected) => (seen) => assert.deepEqual([seen.method, JSON.parse(seen.body)], ['POST', expected])
const TYPES = {
  url: [urlFile(content, { headers }), inQuery],
  'url by POST': [urlFile(content, { headers: [headers], method: 'post' }), inBody(userdata)],
  ipfs: [ipfsFile(content, { headers }), inQuery],
  arweave: [arweaveFile(content, { headers }), inQuery],
  graphql: [graphqlFile(content, { headers }), inBody({ query: '{ rows }', variables: userdata })]
}

for (const [name, [file, checkUserdata]] of Object.entries(TYPES)) {
  test(`${name}: described and downloaded by ocean.js, with headers and userdata, in one request each`, async () => {
    const { asset, wallet, transferTxId } = await publishAndBuy(server, [file])
    const expected = { index: 0, type: file.type, valid: true, contentType: 'text/csv', contentLength: '70000' }
    Object.assign(expected, { checksum: sha256(content), checksumType: 'sha256' })
    const named = file.type === 'url' ? { filename: 'data.csv' } : {}
    assert.deepEqual(await oceanJs.getFileInfo({ ...file }, server.url, true), [{ ...expected, ...named }])
    assert.deepEqual(await oceanJs.checkDidFiles(asset.did, 'main', server.url, true), [expected])

    const url = new URL(await oceanJs.getDownloadUrl(asset.did, 'main', 0, transferTxId, server.url, wallet))
    url.searchParams.set('userdata', JSON.stringify(userdata))
    const response = ok(await request(url))
    assert.ok(response.bytes.equals(content))
    assert.deepEqual(['content-type', 'content-length'].map((x) => response.headers.get(x)), ['text/csv', '70000'])
    assert.match(response.headers.get('content-disposition'), /^attachment;filename=(data|[0-9a-f]{32})\.csv$/)
    assert.deepEqual(file.requests.map((seen) => seen.headers['x-key']), [CANARY, CANARY, CANARY])
    checkUserdata(file.requests[2])
  })
}

test('smartcontract: described and downloaded, with arguments by name', async () => {
  const symbol = contractFile('symbol', [], 'string')
  const [entry] = await oceanJs.getFileInfo(symbol, server.url, true)
  assert.deepEqual([entry.contentLength, entry.contentType, entry.checksum], [7, 'application/json', sha256('"Ocean"')])

  const purchase = await publishAndBuy(server, [contractFile('balanceOf', [{ name: 'who', type: 'address' }], 'uint256')])
  const holder = await chain.wallet()
  await chain.approve(purchase.asset, holder, { providerFeeToken: symbol.address, providerFeeAmount: '12345678901234567890123' })
  ok(await initialize(purchase.asset, holder, { fileIndex: 0 }))
  assert.equal(ok(await purchase.download({ userdata: { who: holder.address } })).text, '12345678901234567890123')
  refused(await purchase.download(), /Missing parameters/)
  refused(await purchase.download({ userdata: { who: 'me' } }), /not a valid address/)
})

test('hole 24: ranges, indexes and contract results are as HTTP has them', async () => {
  const purchase = await publishAndBuy(server, [urlFile('0123456789'), contractFile('symbol', [], 'string')])
  const part = ok(await purchase.download({}, { Range: 'bytes=2-4' }), 206)
  assert.deepEqual([part.text, part.headers.get('content-range'), part.headers.get('content-length')], ['234', 'bytes 2-4/10', '3'])
  assert.equal(ok(await purchase.download({}, { Range: 'bytes=10-' }), 416).headers.get('content-range'), 'bytes */10')
  refused(await purchase.download({ fileIndex: -1 }), /fileIndex field is invalid/)
  assert.equal(ok(await purchase.download({ fileIndex: 1 })).headers.get('content-type'), 'application/json')
})

test('an empty file and an encoded one pass through as they are', async () => {
  const packed = gzipSync(content)
  const purchase = await publishAndBuy(server, [urlFile(''), urlFile(bytes(packed, { 'Content-Encoding': 'gzip' }))])
  assert.equal(ok(await purchase.download()).text, '')
  const response = ok(await purchase.download({ fileIndex: 1 }))
  assert.ok(response.bytes.equals(content))
  assert.equal(response.headers.get('content-length'), String(packed.length))
})

test("an encoded file's length and checksum are those of the plain file, within MAX_CHECKSUM_LENGTH", async () => {
  const encoded = (plain) => urlFile(bytes(gzipSync(plain), { 'Content-Encoding': 'gzip' }))
  const [small, large] = await infoOf(await publish(server, [encoded(content), encoded(Buffer.alloc(100_001))]), { checksum: true })
  assert.deepEqual([small.checksum, small.contentLength], [sha256(content), String(content.length)])
  assert.deepEqual([large.valid, large.checksum, large.contentLength], [true, undefined, ''])
})

test('a checksum is given only if asked for and within MAX_CHECKSUM_LENGTH', async () => {
  const large = randomBytes(100_001)
  const asset = await publish(server, [content, chunked(content), large, chunked(large)].map((x) => urlFile(x)))
  const checksums = async (checksum) => (await infoOf(asset, { checksum })).map((entry) => entry.checksum)
  assert.deepEqual(await checksums(1), [sha256(content), sha256(content), undefined, undefined])
  assert.deepEqual(await checksums(false), Array(4).fill(undefined))
})

test('a bad file object is refused with its cause, and in an asset it is listed as not valid', async () => {
  const { url } = urlFile('')
  const cases = [
    [{ type: 'url' }, /missing required keys/],
    [{ type: 'url', url, method: 'DELETE' }, /Unsafe method/],
    [{ type: 'url', url: 'data:,x' }, /not an http or https URL/],
    [{ type: 'url', url, headers: { 'a b': 'c' } }, /valid HTTP headers/],
    [{ type: 'graphql', query: 'q' }, /missing graphql endpoint/],
    [{ type: 'graphql', url }, /missing graphql query/],
    [{ ...contractFile('f', [], 'bool'), abi: {} }, /invalid abi/],
    [{ ...contractFile('f', [], 'bool'), abi: { name: 'f', inputs: [], outputs: [], stateMutability: 'payable' } }, /only view or pure/]
  ]
  for (const [file, cause] of cases) refused(await server.post('fileinfo', file), cause)
  const asset = await publish(server, [...cases.map(([file]) => file), urlFile('x')])
  assert.deepEqual((await infoOf(asset)).map((entry) => entry.valid), [...cases.map(() => false), true])
})

test('initialize warns of a missing file before it is paid for, and a probe is tried REQUEST_RETRIES times', async () => {
  const down = urlFile(failing(503))
  const asset = await publish(server, [urlFile(failing(404)), down])
  refused(await initialize(asset, asset.owner, { fileIndex: 0 }), /Asset URL not found, not available or invalid/)
  refused(await initialize(asset, asset.owner, { fileIndex: 1 }), /try again/, 502)
  assert.equal(down.requests.length, 2)
})

test('hole 15: narrowed: fileinfo by DID names no file, answers no question about the data, and obeys the state', async () => {
  const asset = await publish(server, [ipfsFile('a'), urlFile('b', { name: CANARY })])
  assert.deepEqual((await infoOf(asset)).map((entry) => [entry.valid, entry.filename]), Array(2).fill([true, undefined]))
  const [asked] = await infoOf(asset, { checksum: true, userdata })
  assert.deepEqual([asked.valid, asked.contentLength, asked.checksum], [true, '', undefined])
  const [computeOnly] = await infoOf(await publish(server, [urlFile('c')], { compute: {} }), { checksum: true })
  assert.deepEqual([computeOnly.valid, computeOnly.checksum], [true, undefined])
  await chain.setState(asset, 3)
  refused(await server.post('fileinfo', { did: asset.did, serviceId: 'main' }), /Asset revoked/)
})

test("hole 16: a download's name has no query, folder or special character", async () => {
  const announcing = (name) => urlFile(bytes('x', { 'Content-Disposition': `attachment; filename="${name}"` }))
  const files = [urlFile('x', { name: 'a;b".csv' }), urlFile('x', { name: 'rows' }), announcing('../../.profile'), urlFile(redirect(urlFile('x', { name: CANARY }).url))]
  const purchase = await publishAndBuy(server, files)
  for (const [fileIndex, name] of ['a%3Bb%22.csv', 'rows.csv', 'profile', 'data.csv'].entries()) {
    assert.equal(ok(await purchase.download({ fileIndex })).headers.get('content-disposition'), `attachment;filename=${name}`)
  }
})

test('hole 14: no request reaches a private address, whether written, named or redirected to', async () => {
  const [inner, innerV6] = [await mock(bytes('inner'), '127.0.0.2'), await mock(bytes('inner'), '::1')]
  const named = await mock(bytes('inner'))
  const strict = await serve({ ALLOW_NON_PUBLIC_IP: undefined })
  const partial = await serve({ ALLOW_NON_PUBLIC_IP: undefined, DIVEBELL_ALLOWED_NETWORKS: '127.0.0.1/32' })
  const assertBlocked = async (file, at) => assert.match((await info(file, at))[0].error, /not public/)

  const spellings = [`http://localhost:${named.port}`, `http://2130706434:${inner.port}`, `http://[::ffff:127.0.0.2]:${inner.port}`]
  for (const url of [inner.url, innerV6.url, ...spellings]) await assertBlocked({ type: 'url', url }, strict)
  await assertBlocked({ type: 'graphql', url: inner.url, query: 'q' }, strict)
  await assertBlocked(ipfsFile(redirect(inner.url)), strict)
  refused(await strict.post('fileinfo', { type: 'arweave', transactionId: inner.url }), /not a content id/)
  assert.ok((await info(ipfsFile('x'), strict))[0].valid, "the operator's gateway may be private")

  const hop = urlFile(redirect(urlFile(redirect(inner.url)).url))
  await assertBlocked(hop, partial)
  refused(await (await publishAndBuy(partial, [hop])).download(), /not public/, 502)
  assert.equal(hop.requests.length, 2)
  assert.deepEqual([inner, innerV6, named].flatMap((x) => x.requests), [])
  for (const url of [inner.url, innerV6.url, ...spellings]) assert.ok((await info({ type: 'url', url }))[0].valid, url)
})

test("five redirects are followed, and a file's headers stay with its own origin", async () => {
  const elsewhere = await mock(bytes('moved'))
  const hops = (count) => urlFile(redirect(count === 1 ? elsewhere.url : hops(count - 1).url), { headers })
  const purchase = await publishAndBuy(server, [hops(5), hops(6)])
  assert.equal(ok(await purchase.download()).text, 'moved')
  assert.ok(!JSON.stringify(elsewhere.requests).includes(CANARY))
  refused(await purchase.download({ fileIndex: 1 }), /more than 5 times/, 502)
})

test('case 9: with no gateway, the start and the call name the setting', async () => {
  const bare = await serve({ IPFS_GATEWAY: undefined, ARWEAVE_GATEWAY: undefined })
  for (const [file, setting] of [[ipfsFile('x'), /IPFS_GATEWAY is not set/], [arweaveFile('x'), /ARWEAVE_GATEWAY is not set/]]) {
    assert.match(bare.log, setting)
    refused(await bare.post('fileinfo', file), setting, 503)
  }
})

test('consumer parameters are checked before the nonce is spent, and reach the origin with their defaults', async () => {
  const consumerParameters = [
    { name: 'town', type: 'text', required: true },
    { name: 'age', type: 'number', default: 7 },
    { name: 'all', type: 'boolean', default: true },
    { name: 'unit', type: 'select', default: 'm', options: [{ m: 'metres' }, { ft: 'feet' }] }
  ]
  const file = urlFile('x', { method: 'POST' })
  const purchase = await publishAndBuy(server, [file], { consumerParameters })
  const { asset, wallet, transferTxId } = purchase
  refused(await purchase.download(), /town.* is required/)
  for (const [wrong, cause] of [[{ town: 1 }, /must be text/], [{ age: '7' }, /a number/], [{ all: 0 }, /true or false/], [{ unit: 'km' }, /one of m, ft/]]) {
    refused(await initialize(asset, wallet, { userdata: wrong }), cause)
    refused(await purchase.download({ userdata: { town: 'Oslo', ...wrong } }), cause)
  }
  assert.deepEqual([file.requests.length, await server.nonce(wallet)], [0, 1])
  ok(await request(await oceanJs.getDownloadUrl(asset.did, 'main', 0, transferTxId, server.url, wallet, { town: 'Oslo', all: false })))
  assert.deepEqual(JSON.parse(file.requests[0].body), { town: 'Oslo', age: 7, all: false, unit: 'm' })
})
