// A worker's engine, disk or registry is unwell. Each job has one attempt, so none may be used up.
import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { closeSync, openSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, test } from 'node:test'
import { output, tool, until } from '../jobs/support/command.mjs'
import { BUSYBOX, PROBE, container, folder, gate, local, range, wasm } from '../jobs/support/files.mjs'
import { proxy } from '../jobs/support/mocks.mjs'
import { fleet, serve } from '../jobs/support/provider.mjs'
import { Consumer, assertCompleted } from '../sandbox/support/consumer.mjs'
import { Dataset } from '../sandbox/support/owner.mjs'
import { ownEngine } from './engine.mjs'

const ONE_ATTEMPT = { DIVEBELL_MAX_ATTEMPTS: '1' }
const AT_GATE = 'echo up; until [ -e /gate/open ]; do sleep 0.2; done'

const listed = (user, pattern) => until(`${pattern} among the nodes`, async () => pattern.test(await output(['node', 'list'], user.cli)), 500)
const workspaces = (workDir) => readdirSync(join(workDir, 'slot-0'))

function engineFor(t) {
  const engine = ownEngine()
  t.after(engine.stop)
  return engine
}

/** A real file system of 64 MiB. */
async function smallDisk() {
  const path = folder()
  await tool('mount', ['-t', 'tmpfs', '-o', 'size=64m,mode=700', 'tmpfs', path])
  const filler = join(path, 'filler')
  const fill = () => assert.throws(() => writeFileSync(filler, Buffer.alloc(65 << 20)), { code: 'ENOSPC' })
  return { path, fill, clear: () => rmSync(filler) }
}

describe('outages', { concurrency: 3 }, () => {
  test('an engine that is stopped and started again fails no job, and nothing stays behind', async (t) => {
    const [engine, held] = [engineFor(t), gate()]
    await engine.start()
    const provider = await serve({ ...ONE_ATTEMPT, ...engine.env, DIVEBELL_CPU: '200m', DIVEBELL_SUBMITTERS: '*' })
    const [{ user }, analyst] = [provider, new Consumer(provider)]
    const dataset = await Dataset.of(provider, {})
    const running = await user.submit(container(AT_GATE, { inputs: [held.input] }))
    const onPrivateData = await analyst.submit(container(AT_GATE, { inputs: [held.input, ...dataset.inputs('/data')] }))
    await until('both containers', async () => (await engine.containers()).length === 2, 500)
    await user.logged(running, 'v1-p0-a1', 'up\n')
    const waiting = await Promise.all(range(4).map((n) => user.submit(container(`echo ${n}`))))

    await engine.stop()
    await listed(user, /local +withdrawn .* containers: its Docker engine does not answer/)
    for (const id of [running, ...waiting]) await user.when(id, ({ reason }) => reason.includes('local has withdrawn from containers'))
    await analyst.when(onPrivateData, ({ state }) => state === 'queued')
    assertCompleted(await user.ended(await user.submit(wasm('say WASM goes on'))))

    held.open()
    await engine.start()
    for (const id of [running, ...waiting]) assertCompleted(await user.ended(id))
    assertCompleted(await analyst.ended(onPrivateData))
    assert.deepEqual(await Promise.all([running, ...waiting].map((id) => user.texts(id))), [['up\n'], ...range(4).map((n) => [`${n}\n`])])
    assert.deepEqual(await analyst.texts(onPrivateData), ['up\n'])
    await listed(user, /local +ready/)
    await until('the containers and workspaces to go', async () => [...(await engine.containers()), ...workspaces(provider.workDir)].length === 0, 500)
  })

  test('a worker that starts without its engine leaves containers to others, and takes them once it is there', async (t) => {
    const [engine, provider] = [engineFor(t), await fleet(ONE_ATTEMPT)]
    t.after(provider.end)
    const { user } = provider
    await provider.worker('unwell', engine.env)
    await listed(user, /unwell +withdrawn/)
    const well = await provider.worker('well')
    for (const id of await Promise.all(range(3).map(() => user.submit(container('true'))))) {
      const { last } = assertCompleted(await user.ended(id))
      assert.deepEqual([last.id, last.node], ['v1-p0-a1', 'well'])
    }
    await well.end('SIGTERM')
    const id = await user.submit(container('true'))
    await user.when(id, ({ state }) => state === 'queued')
    await engine.start()
    assert.equal(assertCompleted(await user.ended(id)).last.node, 'unwell')
  })

  test('a full disk fails no job, and the worker is back once there is room', async () => {
    const [disk, held] = [await smallDisk(), gate()]
    const { user } = await serve({ ...ONE_ATTEMPT, DIVEBELL_WORK_DIR: disk.path })
    const running = await user.submit(wasm(`${held.step} fill /outputs/a 1`, { inputs: [held.input] }))
    await user.running(running)
    disk.fill()
    await listed(user, /local +withdrawn .* all jobs: its disk is full/)
    const waiting = await user.submit(wasm('say later'))
    held.open()
    for (const id of [running, waiting]) await user.when(id, ({ reason }) => reason.includes('its disk is full'))
    disk.clear()
    for (const id of [running, waiting]) assert.equal(assertCompleted(await user.ended(id)).last.exitCode, 0)
    assert.deepEqual(workspaces(disk.path), [])
  })

  test('a program that fills the disk by itself earns no other run', async () => {
    const disk = await smallDisk()
    const provider = await serve({ DIVEBELL_WORK_DIR: disk.path, DIVEBELL_SUBMITTERS: '*' })
    const [analyst, dataset] = [new Consumer(provider), await Dataset.of(provider, {})]
    for (const inputs of [[], dataset.inputs('/data')]) {
      const { id } = await analyst.run(wasm('fill /tmp/a 100', { inputs }))
      assert.equal((await analyst.executions(id)).filter(({ phases }) => phases.some(([phase]) => phase === 'running')).length, 1)
    }
  })

  test('a job waits for a registry that is away, within its queue timeout, and others go on', async () => {
    let isDown = true
    const [registry, name] = BUSYBOX.split('/')
    const { host } = new URL(await proxy(`http://${registry}`, (_, response) => isDown && response.writeHead(503).end()))
    const [{ user }, image] = [await serve(ONE_ATTEMPT), `${host}/${name}`]
    const patient = await user.submit(container('echo pulled', { image }))
    const hasty = await user.submit(container('true', { image, task: { Timeouts: { QueueTimeout: 5 } } }))
    await listed(user, new RegExp(`withdrawn .* pulls: the registry ${host} does not answer`))
    assertCompleted(await user.ended(await user.submit(container('true'))))
    assert.match((await user.ended(hasty)).reason, /queue timeout of 5 s: .* does not answer/)
    isDown = false
    assertCompleted(await user.ended(patient))
    await listed(user, /local +ready/)
  })

  test('a stalled mount under a local input ends at the limit of its phase, and the lease is kept', async (t) => {
    // A FUSE file system that nobody serves: every call on it waits.
    const [stalled, device] = [folder(), openSync('/dev/fuse', 'r+')]
    t.after(() => closeSync(device))
    const options = ['--internal-only', '--no-canonicalize', '-t', 'fuse', '-o', 'fd=3,rootmode=40000,user_id=0,group_id=0']
    const mounted = spawnSync('mount', [...options, 'stalled', stalled], { stdio: ['ignore', 'pipe', 'pipe', device] })
    assert.equal(mounted.status, 0, `${mounted.stderr}`)
    const limits = { DIVEBELL_LEASE_SECONDS: '9', DIVEBELL_PHASE_TIMEOUT_SECONDS: '15' }
    const { user } = await serve({ ...ONE_ATTEMPT, ...limits, DIVEBELL_ALLOWED_PATHS: `${PROBE},${stalled}` })
    const job = await user.ended(await user.submit(wasm('', { inputs: [local(join(stalled, 'data'), '/in')] })))
    assert.equal(job.reason, 'fetching the inputs took longer than the limit of 15 s')
  })
})
