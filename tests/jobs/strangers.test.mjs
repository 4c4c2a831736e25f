// Whatever strangers hold or ask for at once is bounded, and the provider goes on serving files and running jobs.
import assert from 'node:assert/strict'
import { readdirSync } from 'node:fs'
import { test } from 'node:test'
import { utils } from 'ethers'
import { Client, assertRefused, person } from './support/api.mjs'
import { json, until } from './support/command.mjs'
import { file, inline, range, wasm } from './support/files.mjs'
import { mock } from './support/mocks.mjs'
import { serve } from './support/provider.mjs'
import { crowd, postHead, stillOpen } from './support/sockets.mjs'

const MIB = 1 << 20
const openFiles = (provider) => readdirSync(`/proc/${provider.process.pid}/fd`).length

/** The path of a new public file. */
async function publish({ user }, bytes) {
  await user.ok('POST', '/vaults/open.data', {})
  const [{ cid }] = await json(['vault', 'write', 'open.data', file('data', bytes)], user.cli)
  return `/events/${cid}`
}

async function assertWorks({ url, user }, path, text) {
  assert.ok((await (await fetch(url + path, { headers: { connection: 'close' } })).text()) === text, 'the file is served')
  const id = await user.submit(wasm('say hello'))
  assert.equal((await user.ended(id)).state, 'completed')
  assert.deepEqual(await user.texts(id), ['hello\n'])
}

test('thousands of idle and half-sent connections lose their places, oldest first', async (t) => {
  const provider = await serve({}, { limits: ['--nofile=4096'] })
  const path = await publish(provider, 'public')
  const sockets = []
  for (const sent of [[], ['GET / HTTP/1.1\r\nHo'], [postHead('/api/services/compute', 100), '{']]) {
    sockets.push(...(await crowd(t, provider.url, 1000, sent)))
  }
  await until('all but 1,024 to be closed', () => stillOpen(sockets).length <= 1024)
  assert.deepEqual([stillOpen(sockets.slice(0, 1900)).length, stillOpen(sockets.slice(-1000)).length], [0, 1000])
  await assertWorks(provider, path, 'public')
})

test('downloads that are never read fit a low limit on open files', async (t) => {
  const provider = await serve({}, { limits: ['--nofile=200'] })
  await provider.process.says(/room for only 50 connections/)
  const text = 'x'.repeat(8 * MIB)
  const path = await publish(provider, text)
  await crowd(t, provider.url, 150, [`GET ${path} HTTP/1.1\r\nHost: a\r\n\r\n`], { reads: false })
  await assertWorks(provider, path, text)
  assert.ok(openFiles(provider) < 150, `${openFiles(provider)} files are open`)
})

test('the port for metrics keeps few connections, and answers a newcomer', async (t) => {
  const provider = await serve({ DIVEBELL_METRICS_LISTEN: '127.0.0.1:0' })
  const [, url] = await provider.process.says(/metrics are at (\S+?metrics)/)
  const sockets = await crowd(t, url, 300, [])
  await until('all but 64 to be closed', () => stillOpen(sockets).length === 64)
  assert.equal((await fetch(url)).status, 200)
})

test('unfinished bodies have a total, and give way to a large signed one', async (t) => {
  const provider = await serve({}, { args: ['--no-worker'], limits: [`--data=${512 * MIB}`] })
  const sockets = await crowd(t, provider.url, 100, [postHead('/api/services/compute', 6 * MIB), Buffer.alloc(6 * MIB - 1, ' ')])
  await until('no more than 128 MiB to be left', () => stillOpen(sockets).length <= 21)
  const submission = { job: wasm('', { inputs: [inline(Buffer.alloc(2 * MIB), '/in')] }) }
  const submit = () => provider.user.send('POST', '/api/v1/jobs', submission)
  const answer = await until('room for the submission', async () => [await submit()].find(({ status }) => status !== 503))
  assert.equal(answer.status, 201, JSON.stringify(answer.body))
})

test('unsigned fetches past their places are refused, and hold up neither other work nor, for long, each other', async () => {
  const held = new Set()
  const origin = await mock((request, response) => {
    if (request.url === '/quick') return response.end('here')
    held.add(response.on('close', () => held.delete(response)))
  })
  const provider = await serve({ ALLOW_NON_PUBLIC_IP: 'true', REQUEST_TIMEOUT: '60' })
  const path = await publish(provider, 'public')
  const stranger = new Client(provider, person())
  // Neither a key of one's own nor another dialect gives more places.
  const routes = ['/api/services/fileinfo', '/node/api/services/fileInfo']
  const ask = (route, name, signing) => stranger.send('POST', route, { type: 'url', url: `${origin}/${name}` }, signing)
  const answers = []
  const asked = range(160).map(async (index) => answers.push(await ask(routes[index % 2], 'slow', index % 4 < 2 ? {} : { authorization: '' })))
  await until('all but 64 to be answered', () => answers.length >= 160 - 64)
  for (const answer of answers.slice(0, 160 - 64)) {
    assertRefused(answer, 503, /busy with too many unsigned Ocean requests/)
    assert.equal(answer.headers.get('retry-after'), '5')
  }
  await until('the origin to hold 64 requests', () => held.size === 64)

  assert.equal((await fetch(provider.url + path)).status, 200)
  assert.deepEqual((await stranger.get('/api/v1/jobs')).items, [])
  const { address, wallet } = stranger
  const signature = await wallet.signMessage(utils.arrayify(utils.id(`${address}5`)))
  const query = new URLSearchParams({ address, nonce: 5, expiration: Math.floor(Date.now() / 1000) + 600, signature })
  assert.equal((await fetch(`${provider.url}/api/services/createAuthToken?${query}`)).status, 200)

  const honest = await until('a place', async () => [await ask(routes[0], 'quick')].find(({ status }) => status !== 503))
  assert.equal(honest.body[0].valid, true)
  assert.ok(held.size > 0, 'it did not have to wait for the slow ones to end')
  held.forEach((response) => response.end())
  await Promise.all(asked)
})

test('a burst of ordinary requests is not refused', async () => {
  const origin = await mock((_, response) => response.end('here'))
  const { user } = await serve({ ALLOW_NON_PUBLIC_IP: 'true' }, { args: ['--no-worker'] })
  const ask = () => user.send('POST', '/api/services/fileinfo', { type: 'url', url: origin }, { authorization: '' })
  await ask()
  assert.deepEqual((await Promise.all(range(100).map(ask))).map(({ status }) => status), Array(100).fill(200))
})

test("a contract's answer that would decode to gigabytes is refused", async () => {
  const word = (number) => number.toString(16).padStart(64, '0')
  let items
  const node = await mock((_, response) => {
    const result = `0x${word(32)}${word(items)}${word(32 * items).repeat(items)}${word(MIB / 4)}${'ab'.repeat(MIB / 4)}`
    response.end(JSON.stringify({ jsonrpc: '2.0', id: 1, result }))
  })
  const settings = { NETWORK_URL: JSON.stringify({ 1: node }), PROVIDER_PRIVATE_KEY: `0x${'11'.repeat(32)}`, AQUARIUS_URL: node }
  const { user } = await serve(settings, { args: ['--no-worker'], limits: [`--data=${512 * MIB}`] })
  const abi = { name: 'f', inputs: [], outputs: [{ name: '', type: 'bytes[]' }], stateMutability: 'view' }
  const isValid = async (count) => {
    items = count
    return (await user.ok('POST', '/api/services/fileinfo', { type: 'smartcontract', chainId: 1, address: user.address, abi }))[0].valid
  }
  assert.deepEqual([await isValid(2), await isValid(8000)], [true, false])
})
