// Engines that differ from the suite's own, most of them made by changing its answers.
import assert from 'node:assert/strict'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { connect } from 'node:net'
import { join } from 'node:path'
import { test } from 'node:test'
import { createServer } from 'node:tls'
import { tool, until } from '../jobs/support/command.mjs'
import { SHARED, folder, inline, local } from '../jobs/support/files.mjs'
import { CANARY, Consumer, open } from '../sandbox/support/consumer.mjs'
import { docker } from '../sandbox/support/images.mjs'
import { Dataset } from '../sandbox/support/owner.mjs'
import { SOCKET, assertPrints, build, command, engineWith, job, run } from './support.mjs'

const isCreate = ({ url }) => url.includes('/containers/create')

test('an engine with no limits is warned of embedded, and runs nothing at a provider', async () => {
  const dropped = 'Your kernel does not support memory limit capabilities or the cgroup is not mounted. Limitation discarded.'
  const byInfo = { '/info': (info) => ({ ...info, MemoryLimit: false }) }
  const byWarning = { '/containers/create': (created) => ({ ...created, Warnings: [dropped] }) }
  for (const rewrite of [byInfo, byWarning]) {
    let starts = 0
    const DOCKER_HOST = await engineWith({ rewrite, answer: ({ url }) => void (starts += url.includes('/start')) })
    const consumer = new Consumer(await open({ DOCKER_HOST }))
    const id = await consumer.submit(job('true'))
    const isRefused = (text) => /does not enforce limits on memory, so a provider cannot use it/.test(text)
    await until('the refusal', async () => isRefused(consumer.provider.process.stderr + (await consumer.everything(id))))
    assert.equal(starts, 0)
    const ran = await run(job('echo ran'), { DOCKER_HOST })
    assertPrints(ran, 'ran\n')
    assert.match(ran.reason, /warning: the container engine does not enforce limits on memory/)
  }
})

test('`doctor` finds a limit that is dropped in silence, and a work directory that the engine does not see', async () => {
  const changing = (change) =>
    engineWith({
      answer(request) {
        if (!isCreate(request)) return
        const body = JSON.parse(request.body)
        change(body.HostConfig)
        request.body = Buffer.from(JSON.stringify(body))
        request.headers['content-length'] = request.body.length
      }
    })
  const unlimited = await command(['doctor'], { DOCKER_HOST: await changing((host) => Object.assign(host, { Memory: 0, MemorySwap: 0 })) })
  assert.match(unlimited.stdout, /^note +engine .*does not enforce limits on memory,/m)
  const elsewhere = await command(['doctor'], { DOCKER_HOST: await changing((host) => host.Mounts.forEach((mount) => (mount.Source += '-absent'))) })
  assert.match(elsewhere.stdout, /^FAIL +engine +a tiny container failed: .*must see DIVEBELL_WORK_DIR/m)
  assert.equal(elsewhere.code, 1)
})

test("the state `stopped`, which Podman 5 has and Docker lacks, keeps the program's exit code", async () => {
  const rewrite = { '/containers/\\w+/json': (about) => ({ ...about, State: { ...about.State, Status: 'stopped' } }) }
  assert.equal((await run(job('exit 3'), { DOCKER_HOST: await engineWith({ rewrite }) })).code, 3)
})

test("under SELinux the workspace's folders are labelled, and a local input is left as it is", async () => {
  let host
  const DOCKER_HOST = await engineWith({
    rewrite: { '/info': (info) => ({ ...info, SecurityOptions: [...info.SecurityOptions, 'name=selinux'] }) },
    answer: (request) => void (isCreate(request) && (host = JSON.parse(request.body).HostConfig))
  })
  const inputs = [inline('text\n', '/in'), local(SHARED, '/shared')]
  await tool('chmod', ['755', SHARED])
  assertPrints(await run(job('cat /in; touch /outputs/a', { inputs }), { DOCKER_HOST }), 'text\n')
  for (const ending of [':/in:ro,Z', ':/outputs:rw,Z', ':/tmp:rw,Z']) assert.ok(host.Binds.some((bind) => bind.endsWith(ending)), ending)
  assert.deepEqual([...new Set(host.Mounts.map((mount) => mount.Source))], [SHARED])
})

test('an engine that has no init still runs a job, with a warning', async () => {
  const message = 'exec: "docker-init": executable file not found in $PATH'
  const answer = (request, response) => isCreate(request) && JSON.parse(request.body).HostConfig.Init && response.writeHead(400).end(JSON.stringify({ message }))
  const ran = await run(job('echo ran'), { DOCKER_HOST: await engineWith({ answer }) })
  assertPrints(ran, 'ran\n')
  assert.match(ran.reason, /no init to reap processes/)
})

test('an image for another architecture is named as the cause', async () => {
  const other = process.arch === 'x64' ? 'arm64' : 'amd64'
  const root = folder({ program: '\x7fELF made up' })
  await tool('sh', ['-c', `chmod 755 . program; tar --create . | /usr/bin/docker import --platform linux/${other} - foreign:1`], { cwd: root })
  const spec = job('', { image: 'foreign:1' })
  spec.Tasks[0].Engine.Params.Entrypoint = ['/program']
  const DOCKER_HOST = await engineWith({ rewrite: { '/images/.*/json': (image) => ({ ...image, Architecture: other }) } })
  assert.match((await run(spec, { DOCKER_HOST })).reason, new RegExp(`the image is for the ${other} architecture .*--platform`))
})

test('a container that the operator kills is our failure, and not an exit code', async () => {
  const consumer = new Consumer(await open())
  const id = await consumer.submit(job('sleep 600'))
  let name = ''
  while (name === '') name = (await docker('ps', '--quiet', '--filter', `name=${id}`)).trim()
  await docker('kill', name)
  assert.match((await consumer.ended(id)).reason, /the Docker engine stopped the container/)
})

test("a stranger's image cannot choose whose files it makes in a folder of the worker's", async () => {
  const image = await build('chooser', { instructions: ['USER 1234'] })
  const consumer = new Consumer(await open())
  const userOf = async (inputs) => consumer.texts((await consumer.run(job('id -u', { image, inputs }))).id)
  assert.deepEqual([await userOf([]), await userOf([local(SHARED, '/shared', { ReadWrite: true })])], [['1234\n'], ['65534\n']])
})

test('on private data a hint and an empty result path are in the log, and leave only with it', async () => {
  const provider = await open()
  const consumer = new Consumer(provider)
  for (const [script, note] of [['touch /new', /image and the inputs are read-only/], ['touch /tmp/a', /\/outputs stayed empty/]]) {
    for (const policy of [{}, { logs: 'withhold' }]) {
      const data = await Dataset.of(provider, policy, { secret: CANARY })
      const { id, reason } = await consumer.run(job(script, { inputs: data.inputs('/data') }))
      assert.equal(reason, 'the program ended')
      assert.equal(note.test(await consumer.everything(id)), !policy.logs)
    }
  }
})

test('the engine is found over TLS with a client certificate, by variables and by context', async () => {
  const make = `openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=$0 -keyout $1 -out $2`
  const signed = '-CA ca.pem -CAkey ca-key.pem -addext basicConstraints=CA:FALSE -addext subjectAltName=IP:127.0.0.1'
  const [cwd, stranger] = [folder(), folder()]
  for (const place of [cwd, stranger]) await tool('sh', ['-c', make, 'authority', 'ca-key.pem', 'ca.pem'], { cwd: place })
  await tool('sh', ['-c', `${make} ${signed}`, 'made-up', 'key.pem', 'cert.pem'], { cwd })
  const [ca, cert, key] = ['ca', 'cert', 'key'].map((name) => readFileSync(join(cwd, `${name}.pem`)))
  const server = createServer({ ca, cert, key, requestCert: true, allowHalfOpen: true }, (client) => {
    const engine = connect(SOCKET).on('error', () => client.destroy())
    client.on('error', () => engine.destroy()).pipe(engine).pipe(client)
  })
  await once(server.listen(0, '127.0.0.1').unref(), 'listening')
  const Host = `tcp://127.0.0.1:${server.address().port}`

  const env = { DOCKER_HOST: Host, DOCKER_TLS_VERIFY: '1' }
  assertPrints(await run(job('echo secure'), { ...env, DOCKER_CERT_PATH: cwd }), 'secure\n')
  assert.match((await command(['doctor'], { ...env, DOCKER_CERT_PATH: stranger })).stdout, /no Docker engine answers .*certificate/)
  assert.match((await command(['doctor'], { ...env, DOCKER_CERT_PATH: folder() })).stdout, /TLS needs .*ca.pem/)

  const DOCKER_CONFIG = folder()
  const files = ['ca', 'cert', 'key'].map((name) => `${name}=${join(cwd, name)}.pem`)
  const client = (...args) => tool('/usr/bin/docker', args, { env: { DOCKER_CONFIG, DOCKER_HOST: undefined } })
  await client('context', 'create', 'secure', '--docker', [`host=${Host}`, ...files].join(','))
  await client('context', 'use', 'secure')
  assertPrints(await run(job('echo context'), { DOCKER_HOST: undefined, DOCKER_CONFIG }), 'context\n')
  assert.match((await command(['doctor'], { DOCKER_HOST: undefined, DOCKER_CONFIG, DOCKER_CONTEXT: 'absent' })).stdout, /there is no Docker context absent/)
})
