// Each rule of an output policy, the operator's floor, and budgets.
import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { describe, test } from 'node:test'
import { assertRefused } from '../jobs/support/api.mjs'
import { until } from '../jobs/support/command.mjs'
import { SHARED, container, gate, inline, local, range, wasm } from '../jobs/support/files.mjs'
import { proxy } from '../jobs/support/mocks.mjs'
import { fleet } from '../jobs/support/provider.mjs'
import { Consumer, WITH_CANARIES, assertCompleted, open } from './support/consumer.mjs'
import { PINNED_BUSYBOX } from './support/images.mjs'
import { Dataset } from './support/owner.mjs'

const JOBS = '/api/v1/jobs'
const provider = await open()

/** A new consumer, and a new dataset at /data. `run` takes the probe's steps. */
async function under(policy, files, on = provider) {
  const [consumer, data] = [new Consumer(on), await Dataset.of(on, policy, files)]
  const job = (steps, { inputs = [], ...more } = {}) => wasm(steps, { inputs: [...data.inputs('/data'), ...inputs], ...more })
  const run = (...args) => consumer.run(job(...args))
  const passes = async (...args) => assertCompleted(await run(...args))
  const blocks = async (why, ...args) => consumer.assertWithheld(await run(...args), why)
  return { consumer, data, job, run, passes, blocks }
}

const filter = (script) => ({ image: PINNED_BUSYBOX, command: ['sh', '-c', script] })

describe('an output policy', { concurrency: 4 }, () => {
  test('maxBytes counts files, their names and logs, over all partitions', async () => {
    const { passes, blocks } = await under({ maxBytes: 10 })
    await passes('write /outputs/a 123456789')
    for (const steps of ['write /outputs/a 1234567890', 'write /outputs/ab 123456789', 'say 12345 warn 12345']) await blocks(/the limit of 10 B/, steps)
    await passes('say 1234', { Count: 2 })
    await blocks(/the limit of 10 B/, 'say 1234', { Count: 3 })
  })

  test('maxFiles counts result files, over all partitions', async () => {
    const { passes, blocks } = await under({ maxFiles: 2 })
    await passes('scatter /outputs 2 say a')
    await blocks(/the limit of 2 files/, 'scatter /outputs 3')
    await blocks(/the limit of 2 files/, 'scatter /outputs 1', { Count: 3 })
  })

  test('fileTypes lets out only the listed extensions, and the refusal names no file', async () => {
    const { passes, blocks } = await under({ fileTypes: ['csv', '.PNG'] })
    await passes('write /outputs/a.CSV 1 write /outputs/b.png 1')
    await blocks(/a file is not of the allowed types \(csv, png\)/, 'write /outputs/a.csv 1 write $FILE 1', { task: WITH_CANARIES })
  })

  test('withheld logs cannot be followed or fetched, and the exit code says only whether it failed', async () => {
    const [{ consumer, job }, free, held] = [await under({ logs: 'withhold' }), await under({ maxFiles: 5 }), gate()]
    const steps = [`say $WORD warn $WORD write /outputs/a 1 ${held.step} exit 42`, { inputs: [held.input], task: WITH_CANARIES }]
    const id = await consumer.submit(job(...steps))
    await consumer.running(id)
    // By the time that a later job's log has come, this one's would have.
    const later = await free.consumer.submit(free.job(...steps))
    await free.consumer.running(later)
    await free.consumer.logged(later, 'v1-p0-a1', 'CANARY\n')
    assert.doesNotMatch(await consumer.everything(id), /CANARY/)
    held.open()
    const { last, reason } = assertCompleted(await consumer.ended(id))
    assert.deepEqual([last.exitCode, reason, await consumer.paths(id)], [1, 'the program ended', ['outputs/a']])
    assert.doesNotMatch(await consumer.everything(id), /CANARY/)
    assert.equal((await free.consumer.ended(later)).last.exitCode, 42)
  })

  test('a log that a rule has yet to see cannot be followed, and stopping the job does not get round the rule', async () => {
    const { consumer, job } = await under({ copyCheck: true })
    const id = await consumer.submit(job('cat /data/0-secret sleep 600000'))
    const [{ phases }] = await consumer.running(id)
    await until('a worker to have had time to send it', () => Date.now() > phases.at(-1)[1] + 3000)
    assert.doesNotMatch(await consumer.everything(id), /CANARY/)
    await consumer.stop(id)
    assert.equal((await consumer.ended(id)).state, 'stopped')
    assert.doesNotMatch(await consumer.everything(id), /CANARY/)
  })

  test("the copy check blocks from runBytes on, and leaves the consumer's own inputs alone", async () => {
    const [secret, own] = [randomBytes(3000).toString('hex'), randomBytes(300).toString('hex')]
    const { passes, blocks } = await under({ copyCheck: { runBytes: 64 } }, { secret })
    await passes(`say _${secret.slice(1001, 1064)}_ copy /own /outputs/own`, { inputs: [inline(own, '/own')] })
    await blocks(/a copy of an input, or of 64 bytes of one/, `say _${secret.slice(1001, 1065)}_`)
  })

  test('the copy check finds an excerpt of a table of few values, whatever short file lies beside it', async () => {
    const table = [...randomBytes(100_000)].map((byte) => byte % 3).join()
    const { consumer, data } = await under({ copyCheck: true }, { table, VERSION: 'release 2024-05-16\n' })
    const run = (script) => consumer.run(container(script, { inputs: data.inputs('/data') }))
    for (const script of ['tail -c 20000 /data/0-table', 'cat /data/0-VERSION']) await consumer.assertWithheld(await run(script), /a copy of an input/)
    assertCompleted(await run('tail -c 255 /data/0-table'))
  })

  test('the copy check does not see through an encoding, as the manual says', async () => {
    const { consumer, data } = await under({ copyCheck: true })
    const job = assertCompleted(await consumer.run(container('base64 /data/0-secret', { inputs: data.inputs('/data') })))
    assert.match(atob((await consumer.texts(job.id))[0]), /CANARY/)
  })

  test('a filter sees just what would leave, in the sandbox, and its exit code decides', async () => {
    const sandboxed = '[ $(id -u) = 65534 ] && [ $(ls /sys/class/net) = lo ] && [ ! -e /data ] && ! touch /results/outputs/a'
    const { consumer, passes, blocks } = await under({ filters: [filter(`echo CANARY; ${sandboxed} && grep -q mean /results/outputs/a && { grep -rq row /results; test $? = 1; }`)] })
    const { id } = await passes('write /outputs/a mean say done')
    assert.deepEqual([await consumer.texts(id, 'outputs/a'), await consumer.texts(id)], [['mean'], ['done\n']])
    await blocks(/the data owner's filter blocked them/, 'write /outputs/a mean warn row')
  })

  test('a filter that gives no verdict passes nothing', async () => {
    const absent = await under({ filters: [{ image: `${process.env.ALGO_IMAGE}@sha256:${'0'.repeat(64)}` }] })
    await absent.blocks(/the data owner's filter failed: .*could not be pulled/, 'cat /data/0-secret')
    const unrunnable = await under({ filters: [{ image: PINNED_BUSYBOX, command: ['absent'] }] })
    await unrunnable.blocks(/the data owner's filter failed: .*could not be started/, 'cat /data/0-secret')
  })

  for (const [limit, script, why] of [
    ['memory', '! dd if=/dev/zero of=/dev/null bs=1500M count=1', /filter failed: .*ran out of memory/],
    ['disk', 'fallocate -l 1100M /tmp/large; exit 0', /filter failed: .*disk limit/],
    ['processes', '! (for n in $(seq 600); do sleep 600 & done; wait)', /filter failed: .*512 processes/]
  ]) {
    test(`a filter that meets its limit of ${limit} passes nothing, though it would exit with 0`, async () => {
      const { blocks } = await under({ filters: [filter(script)] })
      await blocks(why, 'cat /data/0-secret')
    })
  }

  test("a job whose filter's registry was down waits for it before its program runs", async () => {
    let isDown = true
    const [registry, name] = PINNED_BUSYBOX.split('/')
    const mirror = await proxy(`http://${registry}`, (_, response) => isDown && response.writeHead(503).end())
    const policy = { filters: [{ image: `${new URL(mirror).host}/${name}`, command: ['true'] }] }
    const { consumer, job } = await under(policy, undefined, await open({ DIVEBELL_MAX_ATTEMPTS: '9' }))
    const id = await consumer.submit(job('say result'))
    await consumer.when(id, ({ last }) => last !== null)
    isDown = false
    assertCompleted(await consumer.ended(id))
    assert.deepEqual(await consumer.texts(id), ['result\n'])
    assert.equal((await consumer.executions(id)).filter(({ phases }) => phases.some(([phase]) => phase === 'running')).length, 1)
  })

  test('with several datasets every rule of each applies', async () => {
    const { passes, blocks } = await under({ maxBytes: 100, fileTypes: ['csv', 'txt'] })
    const other = { inputs: (await Dataset.of(provider, { maxBytes: 20, fileTypes: ['csv', 'png'] })).inputs('/other') }
    await passes('write /outputs/a.csv 1', other)
    await blocks(/allowed types \(csv\)/, 'write /outputs/a.txt 1', other)
    await blocks(/the limit of 20 B/, `say ${'x'.repeat(50)}`, other)
  })

  test("the operator's floor holds under a laxer policy or none, but not over a job's own data", async () => {
    const floored = await open({ DIVEBELL_OUTPUT_POLICY: '{"maxFiles": 2}' })
    for (const [policy, most] of [[{}, 2], [{ maxFiles: 9 }, 2], [{ maxFiles: 1 }, 1]]) {
      const { passes, blocks } = await under(policy, undefined, floored)
      await passes(`scatter /outputs ${most}`)
      await blocks(new RegExp(`the limit of ${most} file`), `scatter /outputs ${most + 1}`)
    }
    assertCompleted(await floored.user.ended(await floored.user.submit(wasm('scatter /outputs 9'))))
  })

  test('a job on private data has no other way out: no publisher, shared folder, service or rerun', async () => {
    const { consumer, job, passes } = await under({})
    for (const [more, why] of [
      [{ task: { Publisher: { Type: 'ipfs' } } }, /cannot name a publisher/],
      [{ inputs: [local(SHARED, '/shared', { ReadWrite: true })] }, /cannot have a ReadWrite input/],
      [{ Type: 'service' }, /cannot be of another type than batch/]
    ]) {
      assertRefused(await consumer.send('POST', JOBS, { job: job('', more) }), 403, why)
    }
    assertRefused(await consumer.send('POST', `${JOBS}/${(await passes('')).id}/rerun`, { version: 1 }), 403, /for one run/)
  })

  test('withheld results are not kept', async () => {
    const { run } = await under({ maxBytes: 10 })
    const { id } = await run('say 1234', { Count: 3 })
    await until('them to be deleted', () => provider.blobsOf(id).length === 0)
  })
})

describe('a budget', { concurrency: true }, () => {
  test('of jobs is exact under a burst on SQS and DynamoDB, and is for each consumer', async (t) => {
    const shared = await fleet({ DIVEBELL_SUBMITTERS: '*' })
    t.after(shared.end)
    const { consumer, job } = await under({ budget: { jobs: 5 } }, undefined, shared)
    const submit = (who, n) => who.send('POST', JOBS, { job: job(''), requestId: `${n}` })
    const answers = await Promise.all(range(20).map((n) => submit(consumer, n)))
    const [taken, refused] = [201, 403].map((status) => answers.filter((answer) => answer.status === status))
    assert.deepEqual([taken.length, refused.length, (await consumer.all(JOBS)).length], [5, 15, 5])
    assertRefused(refused[0], 403, /budget of 5 jobs for each consumer is used up/)
    assert.equal((await submit(consumer, answers.indexOf(taken[0]))).status, 200, 'a repeat is not charged')
    assert.equal((await submit(new Consumer(shared), 0)).status, 201)
  })

  test('of jobs counts each partition', async () => {
    const { consumer, job, passes } = await under({ budget: { jobs: 3 } })
    // Its steps differ, since the same request within one second is a repeat.
    const refuses = async (Count) => assertRefused(await consumer.send('POST', JOBS, { job: job('say more', { Count }) }), 403, /budget of 3 jobs/)
    await refuses(4)
    await passes('', { Count: 2 })
    await refuses(2)
    await passes('')
  })

  test('of bytes is exact when jobs end together, and a spent one admits no more', async () => {
    const [{ consumer, data, job }, held] = [await under({ budget: { bytes: 30 } }), gate()]
    const ids = await Promise.all(range(8).map((n) => consumer.submit(job(`${held.step} say 12345678${n}`, { inputs: [held.input] }))))
    for (const id of ids) await consumer.running(id)
    held.open()
    const jobs = await Promise.all(ids.map(consumer.ended))
    assert.equal((await Promise.all(ids.map((id) => consumer.texts(id)))).flat().join('').length, 30)
    for (const ended of jobs.filter(({ state }) => state !== 'completed')) await consumer.assertWithheld(ended, /budget of 30 B/)
    assert.equal((await data.owner.all('/api/v1/audit')).reduce((sum, { released }) => sum + (released?.bytes ?? 0), 0), 30)
    assertRefused(await consumer.send('POST', JOBS, { job: job('exit 7') }), 403, /budget of 30 B for each consumer is used up/)
  })

  test('of bytes refuses a first result that is above it, which then costs nothing', async () => {
    const { passes, blocks } = await under({ budget: { bytes: 5 } })
    await blocks(/budget of 5 B/, 'say 12345')
    await passes('say 1234')
  })
})
