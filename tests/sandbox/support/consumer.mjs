// What a consumer can get out of a job.
import assert from 'node:assert/strict'
import { Client, person } from '../../jobs/support/api.mjs'
import { serve } from '../../jobs/support/provider.mjs'

export const CANARY = 'CANARY'
/** A receipt repeats a job's arguments, but not its variables. */
export const WITH_CANARIES = { Env: { WORD: CANARY, FILE: `/outputs/${CANARY}.txt` } }

/** A provider that takes anybody's jobs. */
export const open = (env) => serve({ DIVEBELL_SUBMITTERS: '*', DIVEBELL_MAX_ATTEMPTS: '1', ...env })

export class Consumer extends Client {
  constructor(provider, who = person()) {
    super(provider, who)
  }

  run = async (job) => this.ended(await this.submit(job))

  /** The paths of all its results. */
  paths = async (id) => (await this.results(id)).flatMap(({ files }) => files.map(({ path }) => path))

  /** Every answer that any route gives about the job, refusals too, as one text. */
  async everything(id) {
    const [job, executions, sets] = [`/api/v1/jobs/${id}`, await this.executions(id), await this.results(id)]
    const indexes = [...Array(Math.max(4, ...sets.map(({ files }) => files.length))).keys()]
    const parts = ['logs?stream=stdout', 'logs?stream=stderr', ...indexes.map((index) => `results/${index}`)]
    const targets = [
      ...['/api/v1/jobs', '/api/v1/audit', '/api/v1/reviews', `/api/v1/reviews/${id}`, `/api/v1/reviews/${id}/results`],
      ...['', '/history', '/executions', '/results', '/receipt'].map((part) => job + part),
      ...executions.flatMap((execution) => parts.map((part) => `${job}/executions/${execution.id}/${part}`))
    ]
    const answers = []
    for (const target of targets) answers.push(await this.send('GET', target))
    assert.deepEqual(answers.filter(({ status }) => status >= 500), [])
    return JSON.stringify(answers.map(({ body }) => body))
  }

  async assertWithheld(job, why) {
    assert.equal(job.state, 'failed', job.reason)
    assert.match(job.reason, /the results are withheld: /)
    assert.match(job.reason, why)
    assert.deepEqual([await this.results(job.id), job.last?.exitCode ?? null], [[], null])
    assert.doesNotMatch(await this.everything(job.id), /CANARY/)
  }
}

export function assertCompleted(job) {
  assert.equal(job.state, 'completed', job.reason)
  return job
}
