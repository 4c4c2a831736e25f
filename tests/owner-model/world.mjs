// The people, their datasets and the real provider. Every answer that anybody gets is shown to the model.
import assert from 'node:assert/strict'
import { createHash } from 'node:crypto'
import { isFinal } from '../jobs/support/api.mjs'
import { until } from '../jobs/support/command.mjs'
import { fourDoors } from '../owner-control/support.mjs'
import { publishDataset } from '../provider/support/compute.mjs'
import { urlFile } from '../provider/support/mocks.mjs'
import * as v from '../vaults/support.mjs'
import { CHAIN, Model, actualRecord } from './model.mjs'

const POLICIES = [{}, {}, {}, { review: true }, { review: true, previewers: ['*'] }, { logs: 'withhold' }, { maxBytes: 0 }]

export class World {
  model = new Model()
  isPaused = false
  #draws = 0

  static async create(seed) {
    const world = Object.assign(new World(), { seed, server: await fourDoors() })
    const people = (count) => Promise.all(Array.from({ length: count }, () => world.#person()))
    Object.assign(world, { owners: await people(2), analysts: await people(2), stranger: await world.#person() })
    for (const owner of world.owners) for (const isAsset of [false, true]) await world.#addDataset(owner, isAsset)
    return world
  }

  /** A number from 0 up to 1, which depends on the seed alone. */
  random = () => createHash('sha256').update(`${this.seed}/${this.#draws++}`).digest().readUInt32BE() / 2 ** 32
  chance = (share) => this.random() < share
  pick = (items) => items[Math.floor(this.random() * items.length)]

  async #person() {
    const client = await this.server.somebody()
    const send = client.send.bind(client)
    client.send = async (method, target, ...rest) => {
      const answer = await send(method, target, ...rest)
      assert.ok(answer.status < 500, `${method} ${target}: ${JSON.stringify(answer.body)}`)
      this.model.check(client.address, JSON.stringify([[...answer.headers], answer.body]), `${method} ${target}`)
      return answer
    }
    return client
  }

  async #addDataset(owner, isAsset) {
    const secret = `secret${this.model.datasets.length}${Math.floor(this.random() * 2 ** 32).toString(16)}`
    const dataset = { owner, secret, isAsset }
    if (isAsset) {
      dataset.asset = await publishDataset(this.server, [urlFile(secret)], undefined, { owner: owner.wallet })
    } else {
      dataset.vault = await v.create(owner, { private: true })
      dataset.cid = (await v.write(owner, dataset.vault, secret)).cid
    }
    this.model.datasets.push(dataset)
    await this.setRules(dataset, this.randomRules(0))
  }

  /** `strictness` is the chance of each refusal. */
  randomRules(strictness) {
    const allow = this.analysts.filter(() => !this.chance(strictness)).map(({ address }) => address)
    const isOpenToAll = allow.length === this.analysts.length && this.chance(0.5)
    return { allow, isOpenToAll, trustsAnyCode: !this.chance(strictness / 2), publicResults: !this.chance(strictness), output: this.pick(POLICIES) }
  }

  async setRules(dataset, rules) {
    const { isOpenToAll, trustsAnyCode, publicResults, output } = rules
    const allow = isOpenToAll ? ['*'] : [dataset.owner.address, ...rules.allow]
    if (dataset.isAsset) {
      dataset.asset.ddo.credentials = { allow: [{ type: 'address', values: allow }] }
      Object.assign(dataset.asset.service, { compute: { allowRawAlgorithm: trustsAnyCode }, additionalInformation: { outputPolicy: output } })
    } else {
      await v.setRules(dataset.owner, dataset.vault, { allow, algorithms: trustsAnyCode ? ['*'] : [], publicResults, output })
    }
    dataset.rules = rules
    for (const job of this.unfinished.filter((job) => job.datasets.includes(dataset))) {
      job.hasMetChange = true
      if (output.review) job.everReviewers.add(dataset.owner.address)
    }
  }

  get unfinished() {
    return this.model.jobs.filter((job) => !job.hasEnded)
  }

  /** Waits until nothing more will happen by itself, and tells the model what has started and ended. */
  async settle() {
    for (const job of this.unfinished) {
      const isStarting = !job.hasStarted && !this.isPaused
      if (isStarting) job.noteMoment()
      job.hasStarted ||= isStarting
      job.view = await until(`job ${job.number} to settle`, async () => this.#settled(job, await job.analyst.job(job.id)), 100)
      if (isStarting && !job.isAdmittedBy(job.rulesNow)) {
        const phases = (await job.analyst.executions(job.id)).flatMap((execution) => execution.phases)
        assert.deepEqual(phases, [], `job ${job.number} started against its owner's rules`)
        this.model.count('revoked before its start')
      }
      if (isFinal(job.view)) await this.#noteEnd(job)
    }
  }

  async #settled(job, view) {
    if (isFinal(view)) return view
    if (view.reviewUntil) {
      // A review that all have approved, or that was rejected or stopped, is about to end.
      const waitsFor = async ({ owner }) => (await owner.send('GET', `/api/v1/reviews/${job.id}`)).body.waitingFor?.length > 0
      const waits = (await Promise.all(job.datasets.map(waitsFor))).includes(true)
      return waits && view
    }
    const isRunning = view.open.some((execution) => execution.phases.at(-1)?.[0] === 'running') && view.reason === 'handed to the workers'
    const isHeld = this.isPaused && view.open.length > 0 && (view.open[0].state === 'active' || !job.isStopping)
    return (isHeld || (isRunning && job.isEndless && !job.isStopping)) && view
  }

  async #noteEnd(job) {
    job.noteMoment()
    job.hasEnded = true
    if (job.hasMetChange && !job.isAdmittedBy(job.rulesNow)) this.model.count('revoked before its end')
    if (job.mayBeReleased && !job.hasMetChange && !job.isStopping) assert.equal(job.view.state, 'completed', `job ${job.number}: ${job.view.reason}`)
    if (job.door !== 'bridge') return
    const { success, result } = await job.request.answer()
    this.model.check(CHAIN, result, 'the bridge')
    if (success) job.noteReceived(CHAIN, job.view.last.id, 'stdout', 0, result.length)
  }

  async checkRecord(job) {
    for (const { owner } of job.datasets) {
      const [entry] = await owner.get(`/api/v1/audit/${job.id}`)
      const actual = actualRecord(await owner.all(`/api/v1/audit/${job.id}/received`))
      const wasReleased = entry.exitCode !== null || entry.files.length > 0
      assert.deepEqual(actual, job.expectedRecord(owner, wasReleased), `the record differs from what was received of job ${job.number}`)
      const approvers = entry.decisions.filter(({ verdict }) => verdict === 'approved').map(({ by }) => by)
      assert.deepEqual(approvers.sort(), [...job.approvals].sort())
    }
  }
}
