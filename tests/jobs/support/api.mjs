// A client of the jobs API, written with ethers from docs/jobs.md. It shares no code with Divebell.
import assert from 'node:assert/strict'
import { createHash, randomUUID } from 'node:crypto'
import { Wallet } from 'ethers'
import { until } from './command.mjs'
import { file } from './files.mjs'

export const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex')
export const inSeconds = (seconds) => Math.floor(Date.now() / 1000) + seconds
export const isFinal = (job) => ['completed', 'failed', 'stopped'].includes(job.state)

const escape = (text) => encodeURIComponent(text).replace(/[!'()*]/g, (c) => `%${c.charCodeAt(0).toString(16).toUpperCase()}`)

export function person() {
  const wallet = Wallet.createRandom()
  return { wallet, address: wallet.address, keyFile: file('key', `${wallet.privateKey}\n`) }
}

export class Client {
  constructor(provider, { wallet, address, keyFile }) {
    Object.assign(this, { provider, wallet, address, keyFile })
  }

  /** Options that make the command act as this client. */
  get cli() {
    return { env: { DIVEBELL_ENDPOINT: this.provider.url, DIVEBELL_KEY_FILE: this.keyFile } }
  }

  async sign(method, target, body = '', { provider = this.provider.address, expires = inSeconds(600) } = {}) {
    const [path, query] = target.split('?')
    const pairs = [...new URLSearchParams(query)].map((pair) => pair.map(escape).join('=')).sort()
    const request = `${method} ${path}${pairs.length > 0 ? '?' : ''}${pairs.join('&')}`
    const message = `Divebell request\nProvider: ${provider}\nRequest: ${request}\nBody: ${sha256(body)}\nExpires: ${expires}`
    return `Divebell ${this.address}:${expires}:${await this.wallet.signMessage(message)}`
  }

  /** With no `authorization`, the request is signed. */
  async send(method, target, value, { authorization, headers } = {}) {
    const body = typeof value === 'object' ? JSON.stringify(value) : value
    authorization ??= await this.sign(method, target, body)
    // A kept connection may be to a provider that a test has killed.
    const all = { authorization, connection: 'close', ...headers }
    const response = await fetch(this.provider.url + target, { method, body, headers: all })
    const text = await response.text()
    const isJson = response.headers.get('content-type') === 'application/json'
    return { status: response.status, headers: response.headers, body: isJson ? JSON.parse(text) : text }
  }

  async ok(method, target, value) {
    const { status, body } = await this.send(method, target, value)
    assert.ok(status < 300, `${method} ${target}: ${status} ${JSON.stringify(body)}`)
    return body
  }

  get = (target) => this.ok('GET', target)
  job = (id) => this.get(`/api/v1/jobs/${id}`)
  // With no request id, the same job twice in one second has one signature, and so is one submission.
  submit = async (job, more) => (await this.ok('POST', '/api/v1/jobs', { job, requestId: randomUUID(), ...more })).job.id
  stop = (id, version = 1) => this.ok('POST', `/api/v1/jobs/${id}/stop`, { version })
  executions = (id) => this.all(`/api/v1/jobs/${id}/executions`)
  results = (id) => this.all(`/api/v1/jobs/${id}/results`)
  lookUp = (ids) => this.ok('POST', '/api/v1/requests', { ids })

  async all(path, query = {}) {
    const items = []
    for (let after = ''; after !== null; ) {
      const page = await this.get(`${path}?${new URLSearchParams({ limit: 500, ...query, after })}`)
      items.push(...page.items)
      after = page.next
    }
    return items
  }

  async when(id, holds) {
    let job
    const look = async () => {
      job = await this.job(id)
      assert.ok(holds(job) || !isFinal(job), `the job ended too soon: ${job.state}, ${job.reason}`)
      return holds(job)
    }
    await until(`job ${id}: ${holds}`, look, 250)
    return job
  }

  ended = (id) => this.when(id, isFinal)

  /** The executions whose programs are running, once there are `count` of them. */
  async running(id, count = 1, holds = () => true) {
    const of = (job) => job.open.filter((e) => e.state === 'active' && e.phases.at(-1)[0] === 'running' && holds(e))
    return of(await this.when(id, (job) => of(job).length >= count))
  }

  logged = (id, execution, text) =>
    until(`${text} in the log`, async () => (await this.get(`/api/v1/jobs/${id}/executions/${execution}/logs`)) === text, 250)

  /** One text for each set of results. */
  async texts(id, path = 'stdout') {
    const read = ({ execution, files }) =>
      this.get(`/api/v1/jobs/${id}/executions/${execution.id}/results/${files.findIndex((file) => file.path === path)}`)
    return Promise.all((await this.results(id)).map(read))
  }

  /** A message for the intake queue. */
  async envelope(submission, signing) {
    const body = JSON.stringify(submission)
    return JSON.stringify({ v: 1, authorization: await this.sign('POST', '/api/v1/jobs', body, signing), body })
  }
}

export function assertRefused({ status, body }, expected, reason) {
  assert.equal(status, expected, JSON.stringify(body))
  assert.match(body.error, reason)
}
