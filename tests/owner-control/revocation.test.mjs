// A change of a vault's rules reaches the jobs that wait, and a command changes only the rules that it names.
import assert from 'node:assert/strict'
import { describe, test } from 'node:test'
import { assertRefused } from '../jobs/support/api.mjs'
import { assertEnded, divebell, json, output } from '../jobs/support/command.mjs'
import { container, file, gate, wasm } from '../jobs/support/files.mjs'
import { fleet } from '../jobs/support/provider.mjs'
import { Consumer, assertCompleted, open } from '../sandbox/support/consumer.mjs'
import { Dataset } from '../sandbox/support/owner.mjs'

const provider = await open({ DIVEBELL_CPU: '8' })
const isInReview = ({ reviewUntil }) => reviewUntil !== null
const policy = ({ owner, vault }, ...flags) => output(['vault', 'policy', vault, ...flags], owner.cli)

test('a job that waits for a worker meets the rules as they are when one comes', async () => {
  const idle = await fleet({ DIVEBELL_SUBMITTERS: '*' })
  const worker = await idle.worker('held')
  worker.signal('SIGSTOP')
  const analyst = new Consumer(idle)
  async function parked(before, flags, steps = 'cat /data/0-secret sleep 1500 write /outputs/n 1') {
    const data = await Dataset.of(idle, before)
    const id = await analyst.submit(wasm(steps, { inputs: data.inputs('/data') }))
    await analyst.when(id, (job) => job.open.length === 1)
    await policy(data, ...flags)
    return { data, id }
  }
  const refused = [await parked({}, ['--deny', analyst.address]), await parked({}, ['--remove', '*', '--allow', '*'])]
  const unaffordable = await parked({}, ['--output', '{"budget": {"jobs": 0}}'])
  const silenced = await parked({}, ['--output', '{"logs": "withhold"}'])
  const reviewed = await parked({}, ['--review'])
  const loosened = await parked({ review: true }, ['--review', 'false'])
  worker.signal('SIGCONT')

  for (const [{ id }, why] of [...refused.map((job) => [job, /rules no longer allow this job/]), [unaffordable, /budget of 0 jobs/]]) {
    await analyst.assertWithheld(await analyst.ended(id), why)
    assert.deepEqual((await analyst.executions(id)).flatMap(({ phases }) => phases), [], 'it never started')
  }
  assertCompleted(await analyst.ended(silenced.id))
  assert.deepEqual(await analyst.paths(silenced.id), ['outputs/n'])
  for (const { id } of [reviewed, loosened]) await analyst.when(id, isInReview)
  for (const { id } of [silenced, reviewed, loosened]) assert.doesNotMatch(await analyst.everything(id), /CANARY/)
  await idle.end()
})

describe('a job that has started', { concurrency: 4 }, () => {
  /** It has printed the data, and its analyst has followed that. */
  async function running() {
    const [analyst, data, held] = [new Consumer(provider), await Dataset.of(provider, {}, { secret: 'CANARY' }), gate()]
    const script = 'cat /data/*; until [ -e /gate/open ]; do sleep 0.1; done; exit 42'
    const id = await analyst.submit(container(script, { inputs: [...data.inputs('/data'), held.input] }))
    await analyst.running(id)
    await analyst.logged(id, 'v1-p0-a1', 'CANARY')
    return { analyst, data, id, finish: held.open }
  }

  for (const [change, flags, why] of [
    ['its analyst is denied', ({ address }) => ['--deny', address], /rules no longer allow this job/],
    ['a limit is lowered', () => ['--output', '{"maxBytes": 3}'], /limit of 3 B/],
    ['a check is added that has not seen its results', () => ['--output', '{"copyCheck": true}'], /became stricter after the job had started/]
  ]) {
    test(`lets out no more logs and no results once ${change}`, async () => {
      const { analyst, data, id, finish } = await running()
      await policy(data, ...flags(analyst))
      assert.doesNotMatch(await analyst.everything(id), /CANARY/)
      finish()
      await analyst.assertWithheld(await analyst.ended(id), why)
      assert.doesNotMatch(await analyst.everything(id), /code 42/)
    })
  }

  test('waits for a review that is asked for meanwhile, and its live log closes', async () => {
    const { analyst, data, id, finish } = await running()
    await policy(data, '--review')
    assert.doesNotMatch(await analyst.everything(id), /CANARY/)
    finish()
    await analyst.when(id, isInReview)
    assert.doesNotMatch(await analyst.everything(id), /CANARY|code 42/)
    await output(['review', 'approve', id], data.owner.cli)
    assert.equal(assertCompleted(await analyst.ended(id)).last.exitCode, 42)
  })

  test("is not released by one owner's approval after another has withdrawn, who is previewed no more", async () => {
    const analyst = new Consumer(provider)
    const [reviewing, other] = [await Dataset.of(provider, { review: true }), await Dataset.of(provider, {})]
    const id = await analyst.submit(wasm('cat /b/0-secret', { inputs: [...reviewing.inputs('/a'), ...other.inputs('/b')] }))
    await analyst.when(id, isInReview)
    await policy(other, '--deny', '*')
    assertRefused(await reviewing.owner.send('GET', `/api/v1/reviews/${id}/results`), 403, /another owner's dataset/)
    assert.match(await output(['review', 'approve', id], reviewing.owner.cli), /^approved, but the rules as they are now/)
    await analyst.assertWithheld(await analyst.ended(id), /rules no longer allow this job/)
  })

  test('is not previewed by an owner who is denied, or is taken off the previewers', async () => {
    const [analyst, reviewing] = [new Consumer(provider), await Dataset.of(provider, { review: true, previewers: ['*'] })]
    const { address } = reviewing.owner
    for (const [before, flag] of [[{}, '--deny'], [{ review: true, previewers: [address] }, '--remove']]) {
      const data = await Dataset.of(provider, before)
      const job = wasm('cat /b/0-secret', { inputs: [...reviewing.inputs('/a'), ...data.inputs('/b')] })
      const id = await analyst.submit(job)
      await analyst.when(id, isInReview)
      await policy(data, flag, address)
      assertRefused(await reviewing.owner.send('GET', `/api/v1/reviews/${id}/results`), 403, /another owner's dataset/)
      assertRefused(await analyst.send('POST', '/api/v1/jobs', { job, requestId: flag }), 403, /would review results made from/)
    }
  })

  test("can be stopped by its data's owner and by no other, and then releases nothing", async () => {
    const { analyst, data, id } = await running()
    for (const other of [provider.user, (await Dataset.of(provider, {})).owner]) {
      assertEnded(await divebell(['job', 'stop', id], other.cli), 1, /no such job/)
      assertRefused(await other.send('POST', `/api/v1/jobs/${id}/stop`, { version: 1 }), 404, /no such job/)
    }
    await output(['job', 'stop', id, '--reason', 'wrong cohort'], data.owner.cli)
    const job = await analyst.ended(id)
    assert.deepEqual([job.state, job.reason], ['stopped', 'stopped by the data owner (wrong cohort)'])
    assert.doesNotMatch(await analyst.everything(id), /CANARY/)
    assert.match(await output(['audit', id], data.owner.cli), new RegExp(`^Decision +stopped by ${data.owner.address} at .*: wrong cohort$`, 'm'))

    const done = await analyst.run(wasm('', { inputs: data.inputs('/data') }))
    assertEnded(await divebell(['job', 'stop', done.id], data.owner.cli), 1, /the job is completed/)
  })
})

test('`vault policy` loosens only what it is asked to, and says what', async () => {
  const data = await Dataset.of(provider, { review: true, budget: { jobs: 3 } })
  const rules = async () => (await json(['vault', 'policy', data.vault], data.owner.cli)).output
  assert.doesNotMatch(await policy(data, '--output', '{"maxBytes": "1MB", "budget": {"bytes": 5}}'), /Loosened/)
  const { review, maxBytes, budget } = await rules()
  assert.deepEqual([review, maxBytes, budget], [{ deadlineSeconds: 604800 }, 1e6, { jobs: 3, bytes: 5 }])

  assert.match(await policy(data, '--output', '{"maxBytes": null}'), /\nLoosened +maxBytes was 1000000, and is off\n$/)
  const before = await rules()
  assertEnded(await divebell(['vault', 'policy', data.vault, '--review', 'false', '--output', '{"maxByte": 1}'], data.owner.cli), 1, /maxByte/)
  assertEnded(await divebell(['vault', 'policy', data.vault, '--file', file('rules.json', '{"deny": ["*"], "deny": []}')], data.owner.cli), 1, /deny is given twice/)
  assert.deepEqual(await rules(), before)
  assert.match(await policy(data, '--file', file('rules.json', '{}')), /^Loosened +review was .*, and is off$/m)

  await policy(data, '--allow', '*')
  assertEnded(await divebell(['vault', 'policy', data.vault, '--remove', provider.user.address], data.owner.cli), 0, /\* still covers 0x/)
})
