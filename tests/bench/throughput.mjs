// 10,000 small WASM jobs on an embedded provider, and whether the stored ones slow it down.
import assert from 'node:assert/strict'
import { exec, figure, folder, inParallel, latency, poll, repeat, report, timed } from './measure.mjs'
import { connect, launchServe, wasmJob } from './provider.mjs'

async function all(client) {
  const jobs = []
  for (let after = ''; after !== null; ) {
    const page = await client.ask(`/api/v1/jobs?limit=500&after=${after}`)
    jobs.push(...page.items)
    after = page.next
  }
  return jobs
}

async function measure(place, env) {
  const server = await launchServe(env)
  const client = await connect()
  let stored = 0
  for (const goal of [1000, 11_100]) {
    const [count, start, ids] = [goal - stored, Date.now(), []]
    await inParallel(count, 4, async () => ids.push(await client.submit(wasmJob())))
    await client.completed(ids.at(-1), 200)
    const jobs = await poll(200, async () => [await all(client)].find((found) => found.every(({ finishedAt }) => finishedAt)))
    assert.equal(jobs.filter(({ state, last }) => state === 'completed' && last.exitCode === 0).length, goal)
    const rate = (count * 1000) / (Math.max(...jobs.map(({ finishedAt }) => finishedAt)) - start)

    const probes = await repeat(100, async (index) => {
      let id
      const submit = await timed(async () => (id = await client.submit(wasmJob())))
      await client.completed(id, 5)
      return [submit, await timed(() => client.status(ids[index]))]
    })
    stored = goal + probes.length
    const columns = [0, 1].map((column) => latency(probes.map((probe) => probe[column])))
    report(place, figure(goal), `${figure(rate)}/s over ${count}`, ...columns, `${figure(server.peakMiB())} MiB`)
  }
  await server.end()
}

// The data directory is on the disk in both, and every write waits for it.
report('Work directory', 'Stored jobs', 'Rate up to there', 'Submit', 'Status', 'Peak memory')
await measure('On the disk', {})
const DIVEBELL_WORK_DIR = folder()
await exec('mount', ['-t', 'tmpfs', '-o', 'mode=700', 'tmpfs', DIVEBELL_WORK_DIR])
await measure('In memory', { DIVEBELL_WORK_DIR })
