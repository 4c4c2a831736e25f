// Every accepted job ends, once, with the right result, and nothing is left behind.
import assert from 'node:assert/strict'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { after, test } from 'node:test'
import { setTimeout as sleep } from 'node:timers/promises'
import { STDOUT, deployBridge } from '../chain/support/bridge.mjs'
import { ownEngine } from '../fleet/engine.mjs'
import { Client, isFinal, person, sha256 } from '../jobs/support/api.mjs'
import { MOTO, listUploads } from '../jobs/support/aws.mjs'
import { start, until } from '../jobs/support/command.mjs'
import { BUSYBOX, PROBE, container, folder, inline, range, wasm } from '../jobs/support/files.mjs'
import { stack } from '../jobs/support/provider.mjs'
import { chain } from '../provider/support/chain.mjs'
import * as v from '../vaults/support.mjs'
import { faultyProxy, seeded } from './faults.mjs'

const FULL_SIZE = 5000
const JOBS = Number(process.env.SOAK_JOBS ?? FULL_SIZE)
const IN_FLIGHT = 120
const KILL_EVERY_MS = 15_000
const ENGINE_AWAY_MS = 20_000
const ENGINE_STAYS_MS = 180_000
const STUCK_AFTER_MS = 420_000

const direct = { dynamodb: process.env.AWS_ENDPOINT_URL_DYNAMODB, sqs: MOTO, s3: MOTO, rpc: chain.url }
const [proxy, operator, user] = [await faultyProxy(direct), await chain.wallet(), person()]
const [bridge, scratch, workDir] = [await deployBridge(chain, operator), folder(), folder()]
const engine = ownEngine()
after(engine.stop)
await engine.start()
const env = {
  ...(await stack()),
  ...engine.env,
  PROVIDER_PRIVATE_KEY: operator.privateKey,
  AWS_ENDPOINT_URL: proxy.url,
  AWS_ENDPOINT_URL_DYNAMODB: proxy.url,
  NETWORK_URL: proxy.url,
  TMPDIR: scratch,
  DIVEBELL_BRIDGE: bridge.bridge.address,
  DIVEBELL_OPERATORS: user.address,
  DIVEBELL_ALLOWED_PATHS: PROBE,
  DIVEBELL_WORK_DIR: workDir,
  DIVEBELL_CPU: '1',
  DIVEBELL_LEASE_SECONDS: '15',
  // A job that is out of attempts fails, with that reason. Here each must reach its own result.
  DIVEBELL_MAX_ATTEMPTS: '20'
}
const PORTS = [8031, 8032]
const commands = [...PORTS.map((port) => ['serve', '--no-worker', '--listen', `127.0.0.1:${port}`]), ...range(3).map(() => ['worker'])]
const processes = commands.map((args) => start(args, { env }))
const clients = PORTS.map((port) => new Client({ url: `http://127.0.0.1:${port}`, address: operator.address }, user))

/** As a client would: on either API process, until one answers. */
let turn = 0
const persist = (ask) =>
  until(`${ask}`, () => ask(clients[turn++ % 2]).then((answer) => answer.status < 500 && answer, () => false), 200).then(({ status, body }) => {
    assert.ok(status < 300, JSON.stringify(body))
    return body
  })

/** A job, its exit code, and the hash of one file in each partition. */
function mixed(index, vaults) {
  const [text, Priority] = [`job-${index}`, (index % 3) - 1]
  const says = (...lines) => lines.map((line) => ['stdout', sha256(`${line}\n`)])
  if (index % 1000 === 500) return [wasm('fill /outputs/large 70'), 0, [['outputs/large', sha256(Buffer.alloc(70e6, 'x'))]]]
  if (index % 25 === 1) return [container(`sleep 5; echo ${text}`), 0, says(text)]
  if (index % 50 === 2) return [wasm('say $BACALHAU_PARTITION_INDEX', { Count: 4 }), 0, says(0, 1, 2, 3)]
  if (index % 50 === 3) return [wasm('cat /inputs/1000-data.txt', { inputs: [v.fromVault(vaults.from)] }), 0, says('stored')]
  if (index % 50 === 4) return [wasm(`say ${text} write /outputs/${text} ${text}`, { task: { Publisher: { Type: 'vault', Params: { Vault: vaults.to } } } }), 0, says(text)]
  if (index % 10 === 5) return [wasm(`say ${text} exit 3`), 3, says(text)]
  if (index % 10 === 6) return [wasm(`sleep 1500 say ${text}`), 0, says(text)]
  return [wasm('cat /in', { Priority, inputs: [inline(`${text}\n`, '/in')] }), 0, says(text)]
}

async function killNowAndThen(state) {
  for (const random = seeded('kills'); !state.isOver; await sleep(KILL_EVERY_MS)) {
    const index = Math.floor(random() * processes.length)
    const { stderr } = await processes[index].end()
    assert.doesNotMatch(stderr, /panicked/)
    state.kills[commands[index][0]]++
    // One that meets a fault while it starts exits, and a service manager would start it again.
    processes.forEach((running, each) => running.code !== undefined && (processes[each] = start(commands[each], { env })))
  }
}

/** The engine goes away under a container, and comes back. */
async function stopEngineNowAndThen(state) {
  for (let next = 0; !state.isOver; await sleep(1000)) {
    if (Date.now() < next || (await engine.containers()).length === 0) continue
    await engine.stop()
    await sleep(ENGINE_AWAY_MS)
    await engine.start()
    state.engineOutages++
    next = Date.now() + ENGINE_STAYS_MS
  }
}

test(`${JOBS} jobs, under faults and kills`, async (t) => {
  proxy.isCalm = true
  const { token } = await persist((client) => client.send('POST', '/api/v1/tokens', { lifeSeconds: 86_400, nonce: `${turn}` }))
  const ask = (method, path, body) => persist((client) => client.send(method, path, body, { authorization: `Bearer ${token}` }))
  const pages = async (path, after = '') => {
    const { items, next } = await ask('GET', `${path}?limit=500&after=${after}`)
    return next ? [...items, ...(await pages(path, next))] : items
  }
  const vaults = { from: await v.create(clients[0]), to: await v.create(clients[0]) }
  await v.write(clients[0], vaults.from, 'stored\n')
  const [state, started] = [{ kills: { serve: 0, worker: 0 }, engineOutages: 0 }, Date.now()]
  const tally = { lost: 0, stuck: 0, 'published twice': 0, wrong: 0 }
  const fault = (kind, ...about) => (tally[kind]++, t.diagnostic(`${kind}: ${JSON.stringify(about)}`))
  proxy.isCalm = false
  const killing = Promise.all([killNowAndThen(state), stopEngineNowAndThen(state)])

  const [accepted, requests] = [[], []]
  let next = 0
  const submitter = async () => {
    for (let index; (index = next++) < JOBS; ) {
      if (index % 250 === 0) console.log(`job ${index}, after ${Math.round((Date.now() - started) / 1000)} s`)
      if (index % 100 === 7) {
        const spec = { Engine: 'docker', Docker: { Image: BUSYBOX, Entrypoint: ['echo', `request-${index}`] } }
        requests.push([await (state.sending = Promise.resolve(state.sending).then(() => bridge.run(spec, STDOUT))), `request-${index}\n`])
        continue
      }
      const [job, ...expected] = mixed(index, vaults)
      const { id } = (await ask('POST', '/api/v1/jobs', { job, requestId: `${index}` })).job
      accepted.push([id, ...expected])
      const giveUp = Date.now() + STUCK_AFTER_MS
      do await sleep(4000)
      while (!isFinal(await ask('GET', `/api/v1/jobs/${id}`)) && Date.now() < giveUp)
    }
  }
  await Promise.all(range(IN_FLIGHT).map(submitter)).finally(() => (state.isOver = true))
  await killing
  proxy.isCalm = true
  processes.forEach((running, each) => running.code !== undefined && (processes[each] = start(commands[each], { env })))
  const seconds = Math.round((Date.now() - started) / 1000)

  const jobs = new Map((await pages('/api/v1/jobs')).map((job) => [job.id, job]))
  if (jobs.size > accepted.length) fault('published twice', 'a repeated submission made a second job')
  let [retried, metOutage] = [0, 0]
  for (const [id, code, files] of accepted) {
    const job = jobs.get(id)
    if (!job || !isFinal(job)) {
      fault(job ? 'stuck' : 'lost', id, job)
      continue
    }
    const sets = await pages(`/api/v1/jobs/${id}/results`)
    retried += sets.filter(({ execution }) => !execution.id.endsWith('-a1')).length
    if (job.engine === 'docker') {
      metOutage += (await pages(`/api/v1/jobs/${id}/executions`)).filter(({ reason }) => reason?.includes('withdrew from containers')).length
    }
    if (new Set(sets.map(({ execution }) => execution.partition)).size < sets.length) fault('published twice', id)
    const read = async ({ execution, files: listed }, partition) => {
      const path = files[partition]?.[0]
      const bytes = await ask('GET', `/api/v1/jobs/${id}/executions/${execution.id}/results/${listed.findIndex((file) => file.path === path)}`)
      return [execution.exitCode, path, sha256(bytes)]
    }
    const found = await Promise.all(sets.map(read))
    if (job.state !== 'completed' || `${found}` !== `${files.map((file) => [code, ...file])}`) fault('wrong', id, job.reason, found)
  }
  for (const [id, text] of requests) if (`${await bridge.answer(id)}` !== `true,${text}`) fault('wrong', id, await bridge.answer(id))
  if ((await bridge.settlements()).length !== requests.length) fault('published twice', 'on chain')
  const publishing = [...jobs.values()].filter((job) => job.publication)
  for (const { id } of publishing) await until('a publication', async () => (await ask('GET', `/api/v1/jobs/${id}`)).publication.state === 'done')
  assert.equal((await ask('GET', `/vaults/${vaults.to}/events?limit=1000`)).length, publishing.length)

  const leftovers = async () => ({
    containers: await engine.containers(),
    files: [...readdirSync(scratch), ...readdirSync(workDir).flatMap((slot) => readdirSync(join(workDir, slot)))],
    uploads: await listUploads(env.DIVEBELL_BUCKET)
  })
  const none = { containers: [], files: [], uploads: [] }
  await until('the workers to tidy up', async () => Object.values(await leftovers()).flat().length === 0, 2000).catch(() => {})
  t.diagnostic(JSON.stringify({ seconds, jobs: accepted.length + requests.length, retried, ...tally, kills: state.kills, engineOutages: state.engineOutages, metOutage, calls: proxy.calls, faults: proxy.seen }))
  assert.deepEqual(Object.values(tally), [0, 0, 0, 0])
  assert.deepEqual(await leftovers(), none)
  assert.ok(state.engineOutages > 0, 'the engine went away')
  const met = Object.keys(proxy.seen)
  assert.equal(new Set(met.map((name) => name.split(' ')[0])).size, 4, 'each service met a fault')
  // A smaller run makes too few calls to S3 and the chain for the rare faults.
  if (JOBS >= FULL_SIZE) assert.equal(met.length, 20, 'each service met each fault')
})
