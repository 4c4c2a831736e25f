// The commands that talk to a provider.
import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { Wallet } from 'ethers'
import { Client, person } from './support/api.mjs'
import { assertCouldNotRun, assertEnded, divebell, json, output, run, start, tool } from './support/command.mjs'
import { PROBE, file, folder, gate, jobFile, local, range, tree, wasm } from './support/files.mjs'
import { mock, proxy } from './support/mocks.mjs'
import { serve } from './support/provider.mjs'

const provider = await serve({ DIVEBELL_SUBMITTERS: '*', DIVEBELL_LABELS: 'zone=north' })
const { user } = provider
const detach = async (job, options = user.cli) => (await output(['run', '--detach', jobFile(job)], options)).trim()

test('a local `serve` needs no key set-up from its own user, and admits nobody else', async () => {
  const own = { env: { XDG_CONFIG_HOME: folder() }, cwd: folder() }
  const server = start(['serve', '--listen', '127.0.0.1:8030'], own)
  const [, url] = await server.says(/listening on (\S+)\n/)
  assert.equal(await output(['wasm', 'run', '--endpoint', url, '--cpu', '100m', PROBE, 'say', 'hello'], own), 'hello\n')
  assert.equal((await json(['job', 'list'], own))[0].owner, (await json(['key', 'address'], own)).address)
  assertCouldNotRun(await run(wasm(''), { env: { DIVEBELL_ENDPOINT: url } }), /not among this provider's DIVEBELL_SUBMITTERS/)
  assertEnded(await divebell(['serve', '--listen', '127.0.0.1:0'], own), 1, /another `divebell serve` is using .divebell/)
  assertEnded(await server.end('SIGTERM'), 0)
})

test('`run --endpoint` sends the inputs that are beside the job file, up to a limit', async () => {
  const job = JSON.stringify(wasm('copy /in /outputs cat /one', { inputs: [local('data', '/in'), local('one', '/one')] }))
  const files = { 'job.json': job, one: 'single', 'data/a/é': 'deep', [`data/${'long'.repeat(50)}`]: '' }
  const ran = await run(join(folder(files), 'job.json'), user.cli)
  assertEnded(ran, 0)
  assert.deepEqual(ran.files, { stdout: 'single', stderr: '', exitCode: '0', 'outputs/a/é': 'deep', [`outputs/${'long'.repeat(50)}`]: '' })
  const noise = randomBytes(2 << 20).toString('base64').repeat(2)
  const large = folder({ ...files, 'data/large': noise })
  assert.deepEqual((await run(join(large, 'job.json'), user.cli)).files, { ...ran.files, 'outputs/large': noise })
})

test('`job describe`, `logs`, `get`, `rerun` and `delete`', async () => {
  const id = await detach(wasm('say $BACALHAU_EXECUTION_ID warn careful write /outputs/a 1', { Name: 'report' }))
  await user.ended(id)
  const shown = await output(['job', 'describe', id], user.cli)
  assert.match(shown, /^Name +default\/report\n[^]*^State +completed: the program exited with code 0\n[^]*^v1-p0-a1 +local +0 /m)
  const { job, executions, history } = await json(['job', 'describe', id], user.cli)
  assert.deepEqual([job.id, executions.length, history[0].message], [id, 1, 'submitted'])

  assert.equal((await json(['job', 'rerun', id], user.cli)).version, 2)
  await user.ended(id)
  const logs = await divebell(['job', 'logs', id, '--execution', 'v1-p0-a1'], user.cli)
  assert.deepEqual([logs.stdout, logs.stderr], [`${id}-v1-p0-a1\n`, 'careful\n'])
  const out = folder()
  assert.deepEqual(await json(['job', 'get', id, '--out', out], user.cli), { out, files: 3 })
  assert.deepEqual(tree(out), { stdout: `${id}-v2-p0-a1\n`, stderr: 'careful\n', exitCode: '0', 'outputs/a': '1' })

  assert.equal(provider.blobsOf(id).filter((path) => readFileSync(path, 'utf8').includes(id)).length, 2)
  await output(['job', 'delete', id], user.cli)
  assertEnded(await divebell(['job', 'get', id], user.cli), 1, /expired or was deleted/)
  assert.deepEqual(provider.blobsOf(id), [])
})

test('`job logs -f` prints while the job runs and returns when it ends; `job stop` gives its reason', async () => {
  const id = await detach(wasm('say first sleep 600000'))
  const logs = start(['job', 'logs', '-f', id], user.cli)
  await logs.says(/first/, 'stdout')
  await output(['job', 'stop', id, '--reason', 'wrong data'], user.cli)
  assertEnded(await logs.ended, 0)
  assert.equal(logs.stdout, 'first\n')
  const { state, reason } = await user.ended(id)
  assert.deepEqual([state, reason], ['stopped', 'wrong data'])
})

test('`job list` filters, and shows the newest first', async () => {
  const [lister, held] = [new Client(provider, person()), gate()]
  const old = await detach(wasm('', { Namespace: 'lab', Labels: { team: 'a & b' } }), lister.cli)
  await lister.ended(old)
  const recent = await detach(wasm(held.step, { inputs: [held.input], Labels: { team: 'c' } }), lister.cli)
  for (const [flags, ids] of [
    [[], [recent, old]],
    [['--limit', '1'], [recent]],
    [['--state', 'completed'], [old]],
    [['--namespace', 'lab'], [old]],
    [['--label', 'team=a & b'], [old]],
    [['--label', 'team'], [recent, old]]
  ]) {
    assert.deepEqual((await json(['job', 'list', ...flags], lister.cli)).map((job) => job.id), ids, flags.join(' '))
  }
  assert.match(await output(['job', 'list'], lister.cli), new RegExp(`^ID +NAME +TYPE +STATE .*\n${recent} .*\n${old} +- +batch +completed `))
  held.open()
})

test('`--request-id` makes a second run the same job', async () => {
  const args = ['run', jobFile(wasm('say $BACALHAU_JOB_ID')), '--request-id', 'once']
  assert.equal(await output(args, user.cli), await output(args, user.cli))
})

test('a job with several pages of result files is saved whole', async () => {
  const files = Object.fromEntries(range(250).map((n) => [`${n % 10}/${n}`, `${n}`]))
  const out = folder()
  await output(['wasm', 'run', '-i', folder(files), '--out', out, PROBE, 'copy', '/inputs', '/outputs'], user.cli)
  assert.deepEqual(tree(join(out, 'outputs')), files)
})

test('`node list` and `queue stats` print tables, or JSON', async () => {
  assert.match(await output(['node', 'list'], user.cli), /^ID +STATE .*\nlocal +ready +default +docker,wasm .*\/2000m .*zone=north\n$/)
  assert.deepEqual((await json(['node', 'list'], user.cli)).map((node) => [node.id, node.alive]), [['local', true]])
  assert.match(await output(['queue', 'stats'], user.cli), /^QUEUE +READY +IN FLIGHT +WAITING\n[^]*^intake +0 +0 +0$/m)
  assertEnded(await divebell(['queue', 'stats'], new Client(provider, person()).cli), 1, /DIVEBELL_OPERATORS/)
})

test('`key new` writes a key that only its owner can read, and never replaces one', async () => {
  const path = join(folder(), 'keys/mine')
  const { address } = await json(['key', 'new', '--key-file', path])
  assert.equal(statSync(path).mode & 0o777, 0o600)
  assertEnded(await divebell(['key', 'new', '--key-file', path]), 1, /exists/)
  assert.equal(new Wallet(readFileSync(path, 'utf8').trim()).address, address)
  assertEnded(await divebell(['key', 'address', '--key-file', `${path}-typo`]), 1, /mine-typo/)
})

test('`key token` gives a new token each time, even within one second', async () => {
  const tokens = await Promise.all(range(6).map(() => json(['key', 'token'], user.cli)))
  assert.equal(new Set(tokens.map(({ token }) => token)).size, 6)
  assert.equal((await user.send('GET', '/api/v1/queues', undefined, { authorization: `Bearer ${tokens[0].token}` })).status, 200)
})

test('an endpoint that is down, is something else or is another provider is named as such', async () => {
  const list = (...flags) => divebell(['job', 'list', ...flags])
  assertEnded(await list('--endpoint', await mock((_, response) => response.destroy())), 1, /no provider answers at .*divebell serve/)
  assertEnded(await list('--endpoint', await mock((_, response) => response.end('<html>'))), 1, /is not a Divebell provider/)
  assertEnded(await list('--endpoint', provider.url, '--provider', user.address), 1, /The signature is not/)
})

test('a run rides out an outage, and of the results only those that were altered on the way are not saved', async () => {
  let failures = 2
  const url = await proxy(provider.url, (request, response) => {
    if (request.method === 'POST' && failures-- > 0) return response.writeHead(503).end()
    return /\/results\/[23]$/.test(request.url) && response.end('forgery')
  })
  const ran = await run(wasm([...'abcdefghijkl'].map((name) => `write /outputs/${name} genuine`).join(' ')), { env: { ...user.cli.env, DIVEBELL_ENDPOINT: url } })
  assertCouldNotRun(ran, /cannot save outputs\/a .*SHA-256.*\nerror: cannot save outputs\/b .*SHA-256/)
  assert.deepEqual(Object.keys(ran.files).filter((path) => /^outputs|exitCode/.test(path)).sort(), [...'cdefghijkl'].map((name) => `outputs/${name}`))
})

test('bash completes commands, and the other shells have scripts', async () => {
  const script = file('completions', await output(['completions', 'bash']))
  const complete = 'source "$0"; COMP_WORDS=(divebell job rer); COMP_CWORD=2; _divebell divebell rer job; echo "${COMPREPLY[@]}"'
  assert.equal(await tool('bash', ['-c', complete, script]), 'rerun\n')
  for (const shell of ['zsh', 'fish']) assert.match(await output(['completions', shell]), /redrive/)
})

test('the manual has every route of the jobs API', async () => {
  const page = Object.values(tree(join(process.env.ROOT, 'docs'))).join()
  const routes = (await output(['routes'])).match(/^\w+ \/api\/v1\/(?!services).*$/gm)
  assert.deepEqual(routes.filter((route) => ![route, route.replace('/api/v1', '')].some((form) => page.includes(`\`${form}\``))), [])
})
