// Input past each limit is refused with that limit, by a process that the kernel holds to little memory and CPU time.
// Where an input has a size, it is endless or never arrives whole, so reading all of it first could not pass.
import assert from 'node:assert/strict'
import { once } from 'node:events'
import { truncateSync } from 'node:fs'
import { request } from 'node:http'
import { json } from 'node:stream/consumers'
import { describe, test } from 'node:test'
import { assertRefused } from './support/api.mjs'
import { divebell, tool } from './support/command.mjs'
import { container, file, folder, inline, input, jobFile, local, range } from './support/files.mjs'
import { serve } from './support/provider.mjs'

const MIB = 1 << 20
const CAPS = [`--data=${512 * MIB}`, '--cpu=20']

const provider = await serve({ NETWORK_URL: 'http://127.0.0.1:9', PROVIDER_PRIVATE_KEY: `0x${'11'.repeat(32)}`, AQUARIUS_URL: '' })
await tool('prlimit', [...CAPS, `--pid=${provider.process.pid}`])
const { user } = provider
await user.ok('POST', '/vaults/limits.open', {})
await user.ok('POST', '/vaults/limits.closed', { private: true })

function sparse(size) {
  const path = file('large', '')
  truncateSync(path, size)
  return path
}

const entries = (count, value) => Object.fromEntries(range(count).map((index) => [`K${index}`, value]))
const validate = (more) => ['validate', jobFile(container('true', more))]
const aliases = range(30).map((level) => `a${level + 1}: &a${level + 1} [${Array(9).fill(`*a${level}`)}]`)
const zeros = (bytes) => `[${'0,'.repeat(bytes / 2)}0]`
const objects = (bytes) => `[${'{"":0},'.repeat(bytes / 7)}0]`
const filters = range(17).map((index) => input('s3', { Bucket: 'data', Filter: String(index).padStart(1024, 'x') }, `/in/${index}`))
const textInText = range(9).reduce((inner) => JSON.stringify([inner]), '[0]')

describe('the command refuses', { concurrency: 2 }, () => {
  const cases = {
    'an endless job file': [['validate', '/dev/zero'], /limit of 4 MiB/],
    'a job file of nothing but depth': [['validate', file('job.yaml', '- '.repeat(MIB))], /limit of 32 levels/],
    'a job file whose aliases multiply': [['validate', file('job.yaml', ['a0: &a0 x', ...aliases].join('\n'))], /aliases/],
    'a job file of nothing but tokens': [['validate', file('job.yaml', `[[${'a,'.repeat(2 * MIB - 4)}]]`)], /limit of 100000 keys/],
    'a job file whose tags multiply': [['validate', file('job.yaml', `%TAG ! ${'x'.repeat(3 * MIB)}\n---\n${'- !a b\n'.repeat(99_999)}`)], /no directive/],
    'a job file of nothing but unknown fields': [['validate', file('job.yaml', range(30_000).map((n) => `${String(n).padStart(60, 'x')}: 1\n`).join(''))], /unknown field/],
    'too many filters': [validate({ inputs: filters }), /16 KiB in all/],
    'too many partitions': [validate({ Count: 100_001 }), /to 100000/],
    'too many labels': [validate({ Labels: entries(33, 'x') }), /limit of 32 entries/],
    'too long a label': [validate({ Labels: entries(1, 'x'.repeat(513)) }), /limit of 512 bytes/],
    'too long a name': [validate({ Name: 'x'.repeat(129) }), /limit of 128 bytes/],
    'too many inputs': [validate({ inputs: range(257).map((index) => inline('x', `/in/${index}`)) }), /limit of 256 entries/],
    'too many result paths': [validate({ task: { ResultPaths: range(33).map((Name) => ({ Name, Path: `/${Name}` })) } }), /limit of 32 entries/],
    'too many variables': [validate({ task: { Env: entries(257, 'x') } }), /limit of 256 entries/],
    'too long a timeout': [validate({ task: { Timeouts: { TotalTimeout: 367 * 86_400 } } }), /to 31622400/],
    'a filter that compiles to gigabytes': [validate({ inputs: [input('s3', { Bucket: 'data', Filter: '((a{999}){999}){999}' }, '/in')] }), /too large/],
    'an endless batch file': [['batch', 'submit', '/dev/zero'], /limit of 128 MiB/],
    'an endless settings file': [['--env-file', '/dev/zero', 'doctor'], /limit of 1 MiB/],
    'an endless key file': [['--key-file', '/dev/zero', 'key', 'address'], /limit of 1 MiB/],
    'an endless receipt': [['verify', '/dev/zero', folder()], /limit of 32 MiB/],
    'a huge input to send': [['run', jobFile(container('true', { inputs: [local(`${'../'.repeat(9)}dev/zero`, '/in')] }))], /limited to 128 MiB/],
    'a huge file for a vault': [['vault', 'write', 'limits.open', sparse(2 ** 40)], /limit of 5 GiB/]
  }
  for (const [name, [args, reason]] of Object.entries(cases)) {
    test(name, async () => {
      const { code, stderr } = await divebell([...CAPS, 'divebell', ...args], { ...user.cli, program: 'prlimit' })
      assert.match(stderr, reason)
      assert.ok([1, 125].includes(code), `it ended with ${code}`)
    })
  }

  test('a huge module', async () => {
    const { code, stderr } = await divebell([...CAPS, 'divebell', 'wasm', 'run', sparse(200 * MIB)], { program: 'prlimit' })
    assert.match(stderr, /limit of 128 MiB/)
    assert.equal(code, 125)
  })
})

/** The answer to a POST whose body stops after `sent` bytes, and never ends. */
async function unfinished(target, sent, headers) {
  const post = request(provider.url + target, { method: 'POST', headers: { 'content-type': 'application/octet-stream', ...headers } })
  post.flushHeaders()
  post.write(Buffer.alloc(sent, ' '))
  const [answer] = await once(post, 'response')
  return { status: answer.statusCode, body: await json(answer).finally(() => post.destroy()) }
}

async function unsigned(target, body) {
  const answer = await fetch(provider.url + target, { method: 'POST', body })
  return { status: answer.status, body: await answer.json() }
}

describe('the provider refuses', () => {
  const post = (target, body) => () => user.send('POST', target, body)
  const rules = (given) => () => user.send('PUT', '/vaults/limits.closed/rules', { revision: 1, rules: given })
  const basinWrite = `/vaults/limits.open/events?filename=a&signature=${'1b'.repeat(65)}`
  const cases = {
    'a long URL': [() => user.send('GET', `/api/services/nonce?${'x'.repeat(33 << 10)}`), 414, /32 KiB/],
    'an endless body': [() => unfinished('/api/services/compute', 6 * MIB + 1), 413, /6 MiB/],
    'a body that is announced as huge': [() => unfinished('/api/v1/jobs', 1, { authorization: 'x', 'content-length': 2 ** 40 }), 413, /6 MiB/],
    'an endless document to encrypt': [() => unfinished('/api/services/encrypt?chainId=1', 2 * MIB + 1), 413, /2 MiB/],
    'a huge file that is not signed for yet': [() => unfinished(basinWrite, 1, { 'content-length': 2 ** 31 + 1 }), 413, /2 GiB/],
    'a body of nothing but depth': [post('/api/services/compute', '{"a":'.repeat(MIB)), 400, /128 levels/],
    'a job of nothing but depth': [post('/api/v1/jobs', { job: '- '.repeat(MIB) }), 400, /32 levels/],
    'a large job': [post('/api/v1/jobs', { job: `#${'x'.repeat(4 * MIB)}` }), 400, /4 MiB/],
    'a body of nothing but values': [post('/api/services/compute', `{"a":${zeros(6 * MIB - 100)}}`), 413, /limit of 500000 values/],
    'a body of nothing but objects': [post('/api/services/fileinfo', `{"a":${objects(6 * MIB - 100)}}`), 413, /limit of 500000 values/],
    'values that are spread over strings': [post('/api/services/initializeCompute', { datasets: Array(50).fill({ userdata: objects(70_000) }) }), 413, /500000 values/],
    'values behind a number that cannot be read': [post('/node/api/aquarius/assets/ddo/validate', `{"a":1e999,"ddo":${zeros(MIB)}}`), 400, /out of range/],
    'JSON in strings in strings': [post('/api/services/compute', `{"a":${textInText}}`), 413, /nested too deeply/],
    'a query of JSON in strings in strings': [() => user.send('GET', `/api/services/initialize?userdata=${encodeURIComponent(textInText)}`), 400, /nested too deeply/],
    'a job that is an object of nothing but values': [post('/api/v1/jobs', `{"job":{"a":${objects(6 * MIB - 100)}}}`), 413, /500000 values/],
    'a job of nothing but tokens': [post('/api/v1/jobs', { job: `[[${'a,'.repeat(2 * MIB - 4)}]]` }), 400, /limit of 100000 keys/],
    'rules of nothing but values': [rules({ allow: Array(MIB).fill(0) }), 413, /500000 values/],
    'a form of nothing but fields': [() => unsigned('/vaults/limits.form', range(700_000).join('&')), 400, /more than 1000 parameters/],
    'a long request id': [post('/api/v1/jobs', { job: container('true'), requestId: 'x'.repeat(129) }), 400, /128 bytes/],
    'too many request ids': [post('/api/v1/requests', { ids: range(101).map(String) }), 400, /at most 100/],
    'a long page': [() => user.send('GET', '/api/v1/jobs?limit=501'), 400, /1 to 500/],
    'a long page of events': [() => user.send('GET', '/vaults/limits.open/events?limit=1001'), 400, /at most 1000/],
    'a token for too long': [post('/api/v1/tokens', { lifeSeconds: 31 * 86_400 }), 400, /1 to 2592000/],
    'a long list of rules': [rules({ allow: Array(1001).fill('*') }), 400, /at most 1000/],
    'a large output policy': [rules({ output: { fileTypes: range(5000).map(String) } }), 400, /4096 bytes/],
    'a large DDO': [post('/api/aquarius/assets/ddo/validate', { padding: 'x'.repeat(300 << 10) }), 400, /300 KiB/],
    'a file with too many headers': [post('/api/services/fileinfo', { type: 'url', url: provider.url, headers: entries(51, 'x') }), 400, /at most 50/]
  }
  for (const [name, [ask, status, reason]] of Object.entries(cases)) test(name, async () => assertRefused(await ask(), status, reason))
})

test('the provider reads a body with as many values as it allows', async () => {
  const { status, body } = await unsigned('/api/services/nonce', `{"userAddress":"${user.address}","a":${zeros(999_000)}}`)
  assert.deepEqual([status, Object.keys(body)], [200, ['nonce']])
})
