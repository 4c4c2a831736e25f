// The release's command and today's are each run as a client of today's provider.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { until } from '../jobs/support/command.mjs'
import { serve } from '../jobs/support/provider.mjs'
import { fieldChanges, metricsOf } from './support/outputs.mjs'
import { COMMANDS, changesOfEach, lost, recorded } from './support/release.mjs'
import { Session } from './support/session.mjs'
import { batches, embedded, jobs, operating, publishing, twoParties } from './support/stories.mjs'

const STORIES = {
  'two parties share a private vault': twoParties,
  'jobs are run, read, rerun, stopped and deleted': jobs,
  'a batch is submitted once, and summed up': batches,
  'results go to a public vault': publishing,
  'an operator sees the fleet': operating,
  'a job runs embedded': embedded
}
const SETTINGS = { DIVEBELL_SUBMITTERS: '*', DIVEBELL_VAULT_OWNERS: '*', DIVEBELL_ENGINES: 'wasm', DIVEBELL_DISK: '100GB' }

/** The queues are measured every few seconds. The stories have caused every other metric. */
async function scrape(provider) {
  const read = async () => metricsOf(await (await fetch(`${provider.url}/metrics`)).text())
  await until('the metric divebell_queue_messages', async () => 'divebell_queue_messages' in (await read()))
  return read()
}

for (const [who, program] of Object.entries(COMMANDS)) {
  test(who, async (t) => {
    const provider = await serve(SETTINGS)
    const session = new Session(program, provider)
    for (const [name, story] of Object.entries(STORIES)) await t.test(name, () => story(session))

    await t.test('its JSON output has the released fields', async () => {
      assert.deepEqual(changesOfEach(await recorded('outputs', () => session.outputs), session.outputs, fieldChanges), [])
    })

    await t.test('the provider has the released metrics', async () => {
      const metrics = await scrape(provider)
      assert.deepEqual(changesOfEach(await recorded('metrics', () => metrics), metrics, lost), [])
    })
  })
}
