// What people do. Each action picks its own subject, and does nothing if there is none.
import assert from 'node:assert/strict'
import { setTimeout as sleep } from 'node:timers/promises'
import { until } from '../jobs/support/command.mjs'
import { container } from '../jobs/support/files.mjs'
import { askBridge, bridgeSpec } from '../owner-control/support.mjs'
import { chain } from '../provider/support/chain.mjs'
import { Run, raw } from '../provider/support/compute.mjs'
import { fromVault } from '../vaults/support.mjs'
import { ANYONE, Job, script } from './model.mjs'

/** SQS answers a dead process's long poll too, and would hide the message that it gave to it. */
const LONG_POLL_MS = 20_000
/** A worker goes by the scheduler's look at an asset's rules for this long. */
const ASSET_CHECK_MS = 2100

/** Recent jobs are the likeliest to be in the middle of something. */
const someJob = (world, holds = () => true) => world.pick(world.model.jobs.filter(holds).slice(-4))

const jobFile = (job) => ({
  job: container(script(job.number, '/inputs/*/*', '/outputs', job.isEndless), {
    Name: `study-${job.number % 2}`,
    inputs: job.datasets.map(({ vault }, index) => fromVault(vault, {}, `/inputs/${index}`))
  })
})

async function paidRequest(job) {
  const algorithm = raw(script(job.number, '/data/inputs/*/0', '/data/outputs', job.isEndless))
  job.run = new Run(job.analyst.wallet, job.datasets.map(({ asset }) => asset), algorithm)
  if ((await job.run.quote()).status !== 200) return undefined
  return (await job.run.pay()).request({ jobId: job.restarts?.oceanId })
}

const DOORS = {
  api: (world, job) => job.analyst.send('POST', '/api/v1/jobs', jobFile(job)),
  async queue(world, job) {
    const message = job.datasets[0].isAsset ? JSON.stringify(await paidRequest(job)) : await job.analyst.envelope(jobFile(job))
    if (message) await world.server.deliver(message, message)
  },
  async ocean(world, job) {
    const request = await paidRequest(job)
    if (request) await world.server.post('compute', request)
  },
  async bridge(world, job) {
    const spec = bridgeSpec(script(job.number, '/inputs/*/*', '/outputs', job.isEndless), job.datasets.map(({ vault }) => vault))
    job.request = await askBridge(chain, world.server.contracts, job.analyst, spec)
    await until('the bridge to take the request', async () => (await job.request.job()) ?? job.request.settled(), 250)
  }
}

async function submitAs(world, about) {
  const { model } = world
  const job = new Job({ number: (world.submissions = (world.submissions ?? 0) + 1), isEndless: world.chance(0.35), ...about })
  job.noteMoment()
  job.everReviewers = new Set(job.reviewers)
  await DOORS[job.door](world, job)
  const [made, ...others] = (await job.analyst.all('/api/v1/jobs')).filter(({ id }) => !model.jobs.some((known) => known.id === id))
  const objects = ({ rules }) => rules.output.review && !rules.output.previewers
  const isAdmitted = job.isAdmittedBy(job.rulesNow) && !(job.reviewers.length > 1 && job.datasets.some(objects))
  assert.deepEqual([made !== undefined, others], [isAdmitted, []], `whether job ${job.number} is admitted by ${job.door}`)
  if (!made) return model.count('refused')
  model.jobs.push(Object.assign(job, { id: made.id, oceanId: job.restarts?.oceanId ?? made.id }))
  if (job.restarts) job.restarts.isRestarted = true
}

function submit(world) {
  const door = world.pick(Object.keys(DOORS))
  const isAsset = door === 'ocean' || (door === 'queue' && world.chance(0.5))
  const all = world.model.datasets.filter((dataset) => dataset.isAsset === isAsset)
  return submitAs(world, { door, analyst: world.pick(world.analysts), datasets: world.chance(0.25) ? all : [world.pick(all)] })
}

/** Other code under an Ocean job's id. Job files are submitted again all the time, since they share two names. */
function resubmit(world) {
  const before = someJob(world, (job) => job.run && job.hasEnded && job.view.state !== 'completed' && !job.isDeleted && !job.isRestarted)
  return before && submitAs(world, { door: 'ocean', analyst: before.analyst, datasets: before.datasets, restarts: before })
}

/** Lists and fetches results, whole or in part. `root` is the job's path or its review's. */
async function fetchResults(world, job, who, root) {
  const listing = await who.send('GET', `${root}/results`)
  for (const { execution } of listing.body.items ?? []) job.noteReceived(who.address, execution.id)
  const files = listing.body.items?.[0]?.files ?? []
  for (const index of [0, 1, 2, 3]) {
    const from = index !== 1 && world.chance(0.3) ? 3 : 0
    const execution = job.view.last?.id ?? 'v1-p0-a1'
    const { status, body } = await who.send('GET', `${root}/executions/${execution}/results/${index}`, undefined, { headers: from ? { range: `bytes=${from}-` } : {} })
    if (status < 300) job.noteReceived(who.address, execution, files[index].path, from, body.length)
    // That a range lies outside a file tells its size.
    if (status === 416) job.noteReceived(who.address, execution, files[index].path)
  }
}

async function follow(world, job, who) {
  const execution = (job.view.open[0] ?? job.view.last)?.id ?? 'v1-p0-a1'
  const ask = () => who.send('GET', `/api/v1/jobs/${job.id}/executions/${execution}/logs`)
  const isDue = who === job.analyst && job.view.open[0]?.state === 'active' && job.mayBeFollowed && !job.hasMetChange && !job.isStopping && !world.isPaused
  const { status, body } = isDue ? await until('the live log', async () => [await ask()].find(({ body }) => body), 200) : await ask()
  if (status === 200 && body) job.noteReceived(who.address, execution, 'stdout', 0, body.length)
}

async function askOcean(world, job, who) {
  const { server, model } = world
  const isSigned = who === job.analyst && world.chance(0.5)
  const proof = isSigned && (await server.signed(who.wallet, who.address + job.oceanId))
  const status = await server.get('compute', { consumerAddress: job.analyst.address, jobId: job.oceanId, ...proof })
  const recipient = isSigned ? who.address : ANYONE
  model.check(recipient, status.text, "Ocean's status")
  const results = status.json[0].results || []
  if (results.some(({ filename }) => filename.startsWith('NAME'))) job.noteReceived(recipient, job.view.last.id)

  const result = await server.get('computeResult', await Object.assign(job.run, { jobId: job.oceanId }).resultQuery(0, who.wallet))
  const name = result.headers.get('content-disposition')?.split('=')[1]
  model.check(who.address, name + result.text, "Ocean's result")
  if (result.status === 200) job.noteReceived(who.address, job.view.last.id, `outputs/${name}`, 0, result.bytes.length)
}

/** Somebody asks for everything about a job, on every route. */
export async function lookAt(world, job, who) {
  const root = `/api/v1/jobs/${job.id}`
  await follow(world, job, who)
  const receipt = await who.send('GET', `${root}/receipt`)
  if (receipt.body.receipt?.statement.outputs.length > 0) job.noteReceived(who.address, job.view.last.id)
  for (const base of [root, `/api/v1/reviews/${job.id}`]) await fetchResults(world, job, who, base)
  const [{ vault = 'no.vault', cid = 'none' }] = job.datasets
  const others = [root, `${root}/history`, `${root}/executions`, '/api/v1/audit', `/api/v1/audit/${job.id}`, `/api/v1/reviews/${job.id}`, `/events/${cid}`, `/vaults/${vault}/events`]
  for (const target of others) await who.send('GET', target)
  if (job.run && !job.isRestarted) await askOcean(world, job, who)
}

function look(world) {
  const job = someJob(world)
  return job && lookAt(world, job, world.chance(0.7) ? job.analyst : world.pick([...world.owners, ...world.analysts, world.stranger]))
}

async function stop(world) {
  const job = world.pick(world.unfinished)
  if (!job) return
  const who = world.pick([job.analyst, job.analyst, job.analyst, world.pick(job.datasets).owner, world.stranger])
  const { status } = await who.send('POST', `/api/v1/jobs/${job.id}/stop`, { version: 1 })
  if (who === world.stranger) return assert.equal(status, 404)
  job.isStopping = true
  job.isRefused ||= status === 200 && (who !== job.analyst || job.view.reviewUntil !== null)
  world.model.count(who === job.analyst ? 'stopped by its analyst' : 'stopped by an owner')
}

async function remove(world) {
  const job = someJob(world, (job) => job.door !== 'bridge')
  if (!job) return
  await job.analyst.ok('DELETE', `/api/v1/jobs/${job.id}?version=1`)
  Object.assign(job, { isStopping: true, isDeleted: true })
  world.model.count('deleted')
}

async function decide(world) {
  const job = world.pick(world.unfinished.filter(({ view }) => view.reviewUntil))
  if (!job) return
  const { owner } = world.pick(job.datasets)
  await lookAt(world, job, owner)
  const action = world.chance(0.75) ? 'approve' : 'reject'
  const { status } = await owner.send('POST', `/api/v1/reviews/${job.id}/${action}`, { version: 1 })
  if (status !== 200) return
  if (action === 'approve') job.approvals.add(owner.address)
  else job.isRefused = true
  world.model.count(action)
}

/** Mostly of a dataset that a job is waiting on. */
function changeRules(world) {
  const job = world.pick(world.unfinished)
  if (job && world.chance(0.6)) return world.setRules(world.pick(job.datasets), world.randomRules(0.5))
  const closed = world.model.datasets.filter(({ rules }) => rules.allow.length < 2 || !rules.trustsAnyCode || !rules.publicResults)
  return world.setRules(world.pick(closed.length > 0 ? closed : world.model.datasets), world.randomRules(0))
}

export async function resumeWorker(world) {
  if (!world.isPaused) return
  await sleep(ASSET_CHECK_MS)
  world.server.resumeWorker()
  world.isPaused = false
}

/** Jobs are parked behind a worker that takes none, and the rules change under them. */
async function park(world) {
  world.server.pauseWorker()
  world.isPaused = true
  for (const action of [submit, submit, changeRules, world.pick([changeRules, stop, look])]) {
    await action(world)
    await world.settle()
  }
  await resumeWorker(world)
}

export async function restart({ server, model }) {
  await server.end()
  await sleep(LONG_POLL_MS)
  server.spawn()
  await server.listening()
  model.count('restarted')
}

/** Each as often as it is listed. */
export const ACTIONS = [[submit, 5], [look, 8], [changeRules, 4], [decide, 4], [stop, 3], [remove, 1], [resubmit, 1], [park, 1]]
  .flatMap(([action, weight]) => Array(weight).fill(action))
