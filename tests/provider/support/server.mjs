// `divebell serve` processes. Every answer of theirs, and their whole debug log, is searched for secrets.
import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { ethers } from 'ethers'
import { chain } from './chain.mjs'
import { atEnd, until } from './lifetime.mjs'
import { CANARY, GATEWAYS, catalog } from './mocks.mjs'

const SIGNATURE_OR_TOKEN = /[0-9a-f]{130}|eyJ[\w-]+\.eyJ/i

export const inherited = (pattern) => Object.fromEntries(Object.entries(process.env).filter(([x]) => pattern.test(x)))

export const newKey = () => ethers.utils.hexlify(ethers.utils.randomBytes(32))

// An embedded provider's settings, with `changes`. Lists and objects become JSON, and undefined unsets.
export function environment(changes) {
  const all = {
    ...inherited(/^(PATH|TMPDIR|XDG_CONFIG_HOME|DOCKER_HOST|ADDRESS_FILE|AWS_EC2_METADATA_DISABLED)$/),
    ...GATEWAYS,
    LOG_LEVEL: 'debug',
    NETWORK_URL: `${chain.url}/?key=${CANARY}`,
    PROVIDER_PRIVATE_KEY: newKey(),
    AQUARIUS_URL: catalog.url,
    ALLOW_NON_PUBLIC_IP: 'true',
    DIVEBELL_WORK_DIR: mkdtempSync(join(tmpdir(), 'jobs-')),
    // The jobs are tiny, so a small machine can run more of them at once than it has room for on paper.
    DIVEBELL_CPU: '16',
    DIVEBELL_MEMORY: '32GB',
    DIVEBELL_DISK: '200GB',
    ...changes
  }
  const set = Object.entries(all).filter(([, value]) => value !== undefined)
  return Object.fromEntries(set.map(([name, value]) => [name, typeof value === 'string' ? value : JSON.stringify(value)]))
}

export async function request(url, { secret, ...options } = {}) {
  const response = await fetch(url, { signal: AbortSignal.timeout(120_000), ...options })
  const bytes = Buffer.from(await response.arrayBuffer())
  const seen = JSON.stringify([...response.headers]) + bytes.toString('latin1')
  secret ??= new URL(url).searchParams.get('signature')
  for (const word of [CANARY, secret].filter(Boolean)) assert.ok(!seen.includes(word), `a secret is in: ${seen}`)
  const { status, headers } = response
  return { status, headers, bytes, get text() { return String(bytes) }, get json() { return JSON.parse(bytes) } }
}

const asText = ([name, value]) => [name, typeof value === 'object' ? JSON.stringify(value) : value]

class Server {
  constructor(env, options) {
    Object.assign(this, { env, options, folder: mkdtempSync(join(tmpdir(), 'provider-')) })
    this.spawn()
  }

  // Again too, after `end`.
  spawn() {
    const { env, options, folder } = this
    this.log = ''
    this.process = spawn('divebell', ['serve', '--listen', '127.0.0.1:0', '--data-dir', folder, ...options], { env })
    this.closed = once(this.process, 'close')
    for (const stream of [this.process.stdout, this.process.stderr]) stream.on('data', (piece) => (this.log += piece))
  }

  async listening() {
    this.url = await until(() => {
      assert.equal(this.process.exitCode, null, this.log)
      return /listening on (\S+)\n/.exec(this.log)?.[1]
    }, 10)
    return this
  }

  async end() {
    this.process.kill('SIGKILL')
    await this.closed
    assert.ok(!this.log.includes(CANARY) && !this.log.includes('panicked'), this.log)
    assert.doesNotMatch(this.log, SIGNATURE_OR_TOKEN)
    for (const key of this.env.PROVIDER_PRIVATE_KEY.match(/[0-9a-f]{64}/g)) assert.ok(!this.log.includes(key))
  }

  // A route is under /api/services unless it starts with a slash.
  at(route, query = {}) {
    const given = Object.entries(query).filter(([, value]) => value !== undefined)
    const search = given.length > 0 ? `?${new URLSearchParams(given.map(asText))}` : ''
    return `${this.url}${route.startsWith('/') ? '' : '/api/services/'}${route}${search}`
  }

  get(route, query, headers) {
    return request(this.at(route, query), { headers })
  }

  send(method, route, body, more) {
    const headers = { 'Content-Type': 'application/json', ...more }
    return request(this.at(route), { method, headers, body: JSON.stringify(body), secret: body.signature })
  }

  post(route, body, headers) {
    return this.send('POST', route, body, headers)
  }

  async encrypt(plain, chainId = chain.id) {
    const body = Buffer.isBuffer(plain) ? plain : JSON.stringify(plain)
    const headers = { 'Content-Type': 'application/octet-stream' }
    return ok(await request(this.at('encrypt', { chainId }), { method: 'POST', headers, body }), 201).text
  }

  async nonce(wallet) {
    return ok(await this.get('nonce', { userAddress: wallet.address })).json.nonce
  }

  // The `nonce` and `signature` for a message that ends with the nonce, by default the wallet's next.
  async signed(wallet, start, nonce) {
    nonce ??= String((await this.nonce(wallet)) + 1)
    return { nonce, signature: await sign(wallet, start + nonce) }
  }

  async token(wallet, expiration = 4102444800, nonce = undefined) {
    const query = { address: wallet.address, expiration, ...(await this.signed(wallet, wallet.address, nonce)) }
    return ok(await this.get('createAuthToken', query)).json.token
  }
}

export function serve(changes, options = ['--no-worker']) {
  const server = new Server(environment(changes), options)
  atEnd(() => server.end())
  return server.listening()
}

export const serveWithWorker = (changes) => serve(changes, [])

const hashOf = (message) => ethers.utils.arrayify(ethers.utils.id(message))
export const sign = (wallet, message) => wallet.signMessage(hashOf(message))
export const signerOf = (message, signature) => ethers.utils.verifyMessage(hashOf(message), signature)

export function ok(response, status = 200) {
  assert.equal(response.status, status, response.bytes.toString('utf8', 0, 500))
  return response
}

// `expected` is a pattern for the body, or the whole of its `error`.
export function refused(response, expected, status = 400) {
  const { error } = ok(response, status).json
  if (expected instanceof RegExp) assert.match(response.text, expected)
  else assert.deepEqual(error, expected)
}
