// Basin's API as its command calls it, and the weaknesses that ours does not have.
import assert from 'node:assert/strict'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { Wallet, utils } from 'ethers'
import { Client, assertRefused } from '../jobs/support/api.mjs'
import { assertEnded, divebell, json, output, until } from '../jobs/support/command.mjs'
import { file, folder, range, tree } from '../jobs/support/files.mjs'
import { proxy } from '../jobs/support/mocks.mjs'
import { serve } from '../jobs/support/provider.mjs'
import { crowd, postHead, stillOpen } from '../jobs/support/sockets.mjs'
import * as v from './support.mjs'

const [ipfs, scratch] = [await v.ipfsNode(), folder()]
const provider = await serve({ DIVEBELL_IPFS_API: ipfs.url, TMPDIR: scratch })
const events = async (vault, query = {}) => (await v.call(provider, `/vaults/${vault}/events?${new URLSearchParams(query)}`)).body
const blobs = (of) => readdirSync(join(of.dataDir, 'blobs'), { recursive: true }).filter((key) => /baf\w+$/.test(key))

test("Basin's example is created, written, listed and retrieved", async () => {
  const account = '0x70997970c51812dc3a010c7d01b50e0d17dc79c8'
  const cid = 'bafkreibugvyzgrbinobfacf5hjojikaml4xdgzpcsxceudla3cnwj7wv4u'
  const signature =
    '6ddb61a19b9df71136b48c80b2e86e7e20313d5eec0de9210802335b300ba8df6c332d35a5d753a028d703769fd9b66d7ce5902d80369750cf55118b1679d84900'
  const created = [await v.basinCreate(provider, 'basin.one', { account, cache: 90 }), await v.basinCreate(provider, 'basin.two', { account })]
  assert.deepEqual(created.map(({ status, body }) => [status, body]), [[201, { created: true }], [201, { created: false }]])
  assertRefused(await v.basinCreate(provider, 'basin.one', { account }), 409, /exists/)
  assert.deepEqual((await v.call(provider, `/vaults?account=${account}`)).body, ['basin.one', 'basin.two'])
  const listed = (await v.call(provider, `/v2/vaults/?account=${account}`)).body
  assert.deepEqual(listed.map((entry) => [entry.vault, entry.cache_duration]), [['basin.one', 90], ['basin.two', null]])

  const request = { method: 'POST', headers: { filename: 'a-b é.txt'.replace('é', Buffer.from('é').toString('latin1')) }, body: 'data to be signed' }
  for (const timestamp of [1700000000, 1700000005]) {
    const written = await v.call(provider, `/vaults/basin.one/events?signature=${signature}&timestamp=${timestamp}`, request)
    assert.deepEqual([written.status, written.body], [201, []])
  }
  const [event, ...others] = await events('basin.one', { limit: 10, offset: 0, before: -62135596800, after: -62135596800 })
  assert.deepEqual(others, [], 'a repeat makes no second event')
  assert.deepEqual([event.cid, event.timestamp, event.is_archived, event.filename], [cid, 1700000000, false, 'a-b é.txt'])
  assert.ok(Math.abs(Date.parse(`${event.cache_expiry}Z`) - Date.now() - 90 * 60_000) < 600_000, event.cache_expiry)
  assert.equal(utils.recoverAddress(utils.id('data to be signed'), event.signature), utils.getAddress(account))

  const got = await v.call(provider, `/events/${cid}`)
  assert.equal(got.body, 'data to be signed')
  assert.match(got.headers.get('content-disposition'), /^attachment; filename="\d{16}-a-b%20%C3%A9\.txt"$/)
  assert.equal((await v.call(provider, `/events/${cid}`, { headers: { range: 'bytes=5-6' } })).body, 'to')
  assertRefused(await v.call(provider, `/events/${await v.ipfsCid([Buffer.from('other')])}`), 404, /no such event/)
  assertRefused(await v.call(provider, '/events/bafy'), 400, /cid is invalid/)
  assert.deepEqual(await events('no.such'), [])
})

test('events come last written first, in pages, between exclusive bounds', async () => {
  const owner = v.somebody(provider)
  const vault = await v.create(owner)
  const times = [50, 10, 40, 20, 30, 60, 110, 70, 80, 90, 100, 120].map((time) => 1_700_000_000 + time)
  for (const timestamp of times) assert.equal((await v.basinWrite(owner, vault, `at ${timestamp}`, { timestamp })).status, 201)
  const listed = async (query) => (await events(vault, query)).map((event) => event.timestamp - 1_700_000_000)
  assert.deepEqual(await listed(), [120, 100, 90, 80, 70, 110, 60, 30, 20, 40])
  assert.deepEqual(await listed({ offset: 10 }), [10, 50])
  assert.deepEqual(await listed({ after: 1_700_000_010, before: 1_700_000_060 }), [30, 20, 40, 50])
  assert.deepEqual(await listed({ after: '2023-11-14T22:13:30Z', before: 1_700_000_060, limit: 2, offset: 1 }), [20, 40])
  assertRefused(await v.call(provider, `/vaults/${vault}/events?after=soon`), 400, /after is invalid/)
  assertRefused(await v.call(provider, `/vaults/${vault}/events?limit=1001`), 400, /at most 1000/)
  const shown = await json(['vault', 'events', vault, '--from', '1700000020', '--until', '1700000040'], owner.cli)
  assert.deepEqual(shown.map((event) => event.timestamp), [1_700_000_030, 1_700_000_020])
})

test("CIDs equal IPFS's own, around a chunk's end and past 174 chunks", async () => {
  const [owner, CHUNK] = [v.somebody(provider), 262_144]
  const vault = await v.create(owner)
  for (const size of [1, CHUNK, CHUNK + 1, 174 * CHUNK, 174 * CHUNK + 1, 176 * CHUNK + 5]) {
    const bytes = v.noise(size)
    assert.equal((await v.writeByCommand(owner, vault, bytes)).cid, await v.ipfsCid([bytes]), `${size} bytes`)
  }
})

test('a write with a bad signature is refused, and leaves nothing behind', async () => {
  const own = await serve({ TMPDIR: folder() })
  const [owner, stranger] = [v.somebody(own), v.somebody(own)]
  const [vault, other] = [await v.create(owner), await v.create(owner)]
  assertRefused(await v.basinWrite(stranger, vault, 'text'), 401, /not that of the vault's owner/)
  assertRefused(await v.basinWrite(owner, vault, 'text', { signature: 'abcd' }), 400, /signature is invalid/)
  assertRefused(await v.basinWrite(owner, vault, ''), 400, /empty/)
  assertRefused(await v.basinWrite(owner, vault.replace('.data', '.none'), 'text'), 404, /no vault/)
  assertRefused(await v.basinWrite(owner, vault, 'text', { filename: '..' }), 400, /filename is invalid/)
  const write = await v.signedWrite(owner, vault, 'text')
  assertRefused(await v.send(own, other, write, 'text'), 401, /over this write/)
  assertRefused(await v.send(own, vault, { ...write, timestamp: 2000 }, 'text'), 401, /over this write/)
  assertRefused(await v.send(own, vault, { ...write, filename: 'other.txt' }, 'text'), 401, /over this write/)
  assertRefused(await v.send(own, vault, write, 'other bytes'), 400, /not the one that was signed/)
  // Whatever a wallet has signed is, to Basin, a signature over a file.
  const signedByWallet = '\x19Ethereum Signed Message:\n2hi'
  assertRefused(await v.basinWrite(owner, vault, signedByWallet, { signature: await owner.wallet.signMessage('hi') }), 400, /wallet's message/)
  assertRefused(await v.basinWrite(owner, await v.create(owner, { basinWrites: false }), 'text'), 401, /vault, name and time/)
  assert.deepEqual(blobs(own), [])
  assert.deepEqual(await owner.get(`/vaults/${vault}/events`), [])
})

test("a write to a private vault that is not proved to be its owner's is answered as by a missing vault", async (t) => {
  const [owner, stranger] = [v.somebody(provider), v.somebody(provider)]
  const [missing, closed, takingBasins] = [v.newName(), await v.create(owner, { private: true }), await v.create(owner, { private: true, basinWrites: true })]
  const byWallet = await owner.wallet.signMessage('hi')
  const unfinished = async (vault, query, length, sent) => {
    const [socket] = await crowd(t, provider.url, 1, [postHead(`/vaults/${vault}/events?${new URLSearchParams(query)}`, length), sent])
    // A provider that is waiting for the rest hears that there is none.
    if (sent) socket.end()
    const [, status, body] = await until('the answer', () => /^HTTP\S+ (\d+)[^]*\r\n\r\n(.*})$/.exec(socket.answer))
    return { status: Number(status), body: JSON.parse(body) }
  }
  const basins = { filename: 'a', signature: v.basinSignature(stranger.wallet, 'text') }
  const attempts = [
    [404, (vault) => v.basinWrite(stranger, vault, 'text')],
    [404, (vault) => v.basinWrite(stranger, vault, v.noise(600_000))],
    [404, (vault) => v.basinWrite(stranger, vault, '')],
    [404, (vault) => v.basinWrite(stranger, vault, '\x19Ethereum Signed Message:\n2hi', { signature: byWallet })],
    [404, async (vault) => v.send(provider, vault, await v.signedWrite(stranger, vault, 'text'), 'text')],
    [404, async (vault) => unfinished(vault, await v.signedWrite(stranger, vault, 'text'), 4, '')],
    [413, (vault) => unfinished(vault, basins, 2 ** 31 + 1, '')],
    [400, (vault) => unfinished(vault, basins, 4, 'te')]
  ]
  for (const [expected, attempt] of attempts) {
    const answers = []
    for (const vault of [missing, closed, takingBasins]) {
      const { status, body } = await attempt(vault)
      answers.push([status, body.error.replace(vault, 'NAME')])
    }
    assert.deepEqual(answers, Array(3).fill([expected, answers[0][1]]), String(attempt))
  }
  // Anyone can copy a Basin signature of the owner's from a public vault.
  assertRefused(await v.basinWrite(owner, closed, 'text'), 404, /no vault/)
  assert.equal((await v.basinWrite(owner, takingBasins, 'text')).status, 201)
  await v.write(owner, closed, 'text')
})

test('unproved writes hold no thread and few files, and give way to honest ones', async (t) => {
  const spools = folder()
  const own = await serve({ TMPDIR: spools })
  const owner = v.somebody(own)
  const vault = await v.create(owner)
  const shown = await v.signedWrite(owner, vault, 'public')
  assert.equal((await v.send(own, vault, shown, 'public')).status, 201)
  const head = (query) => postHead(`/vaults/${vault}/events?${new URLSearchParams(query)}`, 2 ** 30)
  const basins = head({ filename: 'a', signature: '1b'.repeat(65) })
  const idle = await crowd(t, own.url, 600, [basins, 'x'])
  // An event's own signature is public, so a write that repeats it is a stranger's too.
  const stalled = [...(await crowd(t, own.url, 50, [basins, v.noise(600_000)])), ...(await crowd(t, own.url, 50, [head(shown), v.noise(600_000)]))]
  await until('all but 64 to be refused', () => stillOpen(stalled).length <= 64 && readdirSync(spools).length === stillOpen(stalled).length)
  assert.match(stalled.find((socket) => socket.answer).answer, /^HTTP\S+ 503[^]*retry-after: 5[^]*too many writes/)
  assert.ok(readdirSync(`/proc/${own.process.pid}/task`).length < 64, 'it has few threads')

  assert.equal((await v.call(own, `/events/${shown.cid}`)).body, 'public')
  await v.write(owner, vault, v.noise(2_000_000))
  assert.equal((await v.basinWrite(owner, vault, 'small')).status, 201)
  assert.equal((await v.basinWrite(owner, vault, v.noise(2_000_001))).status, 201)
  for (const socket of [...idle, ...stalled]) socket.destroy()
  await until('the files to go', () => readdirSync(spools).length === 0)
})

test('writes of the same bytes at once make one event', async () => {
  const owner = v.somebody(provider)
  const vault = await v.create(owner)
  const write = await v.signedWrite(owner, vault, 'the same')
  const answers = await Promise.all(range(8).map(() => v.send(provider, vault, write, 'the same')))
  assert.deepEqual(answers.map((answer) => answer.status).sort(), [200, 200, 200, 200, 200, 200, 200, 201])
  assert.equal((await events(vault)).length, 1)
  assert.equal((await v.call(provider, `/events/${write.cid}`)).body, 'the same')
  assert.deepEqual(readdirSync(scratch), [])
})

test('a namespace is for its first account, and creation is signed unless the operator says otherwise', async () => {
  const owner = Wallet.createRandom()
  const strict = await serve({ DIVEBELL_UNSIGNED_VAULTS: 'false', DIVEBELL_VAULT_OWNERS: owner.address })
  assertRefused(await v.basinCreate(strict, 'a.b', { account: owner.address }), 401, /signed request/)
  assertRefused(await v.somebody(strict).send('POST', '/vaults/a.b', {}), 403, /DIVEBELL_VAULT_OWNERS/)
  await new Client(strict, { wallet: owner, address: owner.address }).ok('POST', '/vaults/a.b', {})
  assertRefused(await strict.user.send('POST', '/vaults/a.c', {}), 403, /another account/)
  assertRefused(await strict.user.send('POST', '/vaults/_results_0.x', {}), 403, /kept for/)
  assertRefused(await strict.user.send('POST', '/vaults/nodot', {}), 400, /namespace\.name/)
})

test('quotas hold exactly under concurrent writes', async () => {
  const small = await serve({ DIVEBELL_VAULT_QUOTA: `${3 * (1000 + 4096)}`, DIVEBELL_VAULTS_PER_ACCOUNT: '2' })
  const vault = await v.create(small.user)
  await v.create(small.user)
  assertRefused(await small.user.send('POST', '/vaults/one.more', {}), 403, /quota of 2 vaults/)
  const answers = await Promise.all(range(8).map((seed) => v.basinWrite(small.user, vault, v.noise(1000, seed))))
  assert.deepEqual(answers.map((answer) => answer.status).sort(), [201, 201, 201, 403, 403, 403, 403, 403])
  assert.equal(blobs(small).length, 3)
})

test('an event goes cold when its cache time ends, is pinned if public, and is still retrieved', async () => {
  const owner = v.somebody(provider)
  const vaults = [await v.create(owner, { cacheMinutes: 0 }), await v.create(owner, { cacheMinutes: 0, private: true }), await v.create(owner)]
  const [open, secret, kept] = await Promise.all(vaults.map((vault) => v.write(owner, vault, `in ${vault}`)))
  const look = (index, { cid }) => owner.get(`/vaults/${vaults[index]}/events/${cid}`)
  await until('the pin', async () => (await look(0, open)).is_pinned)
  await until('the move', async () => (await look(1, secret)).is_archived)
  const facts = ({ is_archived, is_pinned, cache_expiry }) => [is_archived, is_pinned, cache_expiry]
  assert.deepEqual([await look(0, open), await look(1, secret), await look(2, kept)].map(facts), [[true, true, null], [true, false, null], [false, false, null]])
  assert.deepEqual(ipfs.added.map((added) => added.cid), [open.cid])
  assert.deepEqual([open, secret, kept].map(({ cid }) => blobs(provider).find((key) => key.endsWith(cid)).startsWith('cold/')), [true, true, false])
  assert.equal(await owner.get(`/events/${secret.cid}`), `in ${vaults[1]}`)
  assert.equal((await v.call(provider, `/events/${open.cid}`)).body, `in ${vaults[0]}`)
})

test('the command writes, lists and retrieves, and keeps nothing that fails its checks', async () => {
  const [owner, reader, vault, bytes] = [v.somebody(provider), v.somebody(provider), v.newName(), v.noise(5000)]
  await output(['vault', 'create', vault, '--cache', '5'], owner.cli)
  assert.match(await output(['vault', 'list', '--account', owner.address], reader.cli), new RegExp(`${vault} +public +5`))
  const [event] = await json(['vault', 'write', vault, file('ü & #.bin', bytes), '--timestamp', '2024-05-16'], owner.cli)
  assert.equal(utils.verifyMessage(v.writeMessage(vault, event), event.signature), owner.address)
  assertEnded(await divebell(['vault', 'write', vault, file('again', bytes)], owner.cli), 0, /in the vault already/)
  assertEnded(await divebell(['vault', 'write', vault, file('x', 'x')], reader.cli), 1, /not that of the vault's owner/)
  assertEnded(await divebell(['vault', 'events', 'no.such'], owner.cli), 1, /no vault no\.such/)

  const cwd = folder()
  assert.match(await output(['vault', 'retrieve', event.cid], { ...reader.cli, cwd }), new RegExp(`signed by ${owner.address}`))
  assert.deepEqual(tree(cwd, null), { 'ü & #.bin': bytes })
  assertEnded(await divebell(['vault', 'retrieve', event.cid], { ...reader.cli, cwd }), 1, /exists/)

  const lies = [
    [`/events/${event.cid}`, 'forged', /bytes that arrived/],
    [`/events/${event.cid}/details`, JSON.stringify({ ...event, vault, timestamp: 1 }), /signature is not/]
  ]
  for (const [path, body, complaint] of lies) {
    const [url, empty] = [await proxy(provider.url, (request, response) => request.url === path && response.end(body)), folder()]
    assertEnded(await divebell(['vault', 'retrieve', event.cid, '--endpoint', url], { ...reader.cli, cwd: empty }), 1, complaint)
    assert.deepEqual(tree(empty), {})
  }
})
