// Owners, analysts and strangers do random things through all four doors. No canary reaches anybody whom the model
// forbids, and each owner's record equals what was received.
import assert from 'node:assert/strict'
import { describe, test } from 'node:test'
import { ACTIONS, lookAt, restart } from './actions.mjs'
import { World } from './world.mjs'

const SEEDS = (process.env.OWNER_MODEL_SEEDS ?? '1,2').split(',')
const STEPS = 150
const MUST_HAPPEN = [
  ...['api', 'queue', 'ocean', 'bridge'].map((door) => `released by ${door}`),
  ...['put on the chain', 'followed live', 'refused', 'approve', 'reject', 'deleted', 'restarted'],
  ...['stopped by its analyst', 'stopped by an owner', 'revoked before its start', 'revoked before its end']
]
const happened = new Set()

async function play(seed, context) {
  const world = await World.create(seed)
  for (let step = 1; step <= STEPS; step++) {
    const action = step === STEPS / 2 ? restart : world.pick(ACTIONS)
    await action(world)
    await world.settle()
  }
  for (const job of world.model.jobs) {
    await world.checkRecord(job)
    await lookAt(world, job, job.analyst)
    await world.checkRecord(job)
  }
  context.diagnostic(`${world.model.jobs.length} jobs: ${JSON.stringify(world.model.counts)}`)
  Object.keys(world.model.counts).forEach((what) => happened.add(what))
}

describe('the model holds', { concurrency: 2 }, () => {
  for (const seed of SEEDS) test(`for seed ${seed}`, (context) => play(seed, context))
})

test('those histories had every kind of event', () => {
  assert.deepEqual(MUST_HAPPEN.filter((what) => !happened.has(what)), [])
})
