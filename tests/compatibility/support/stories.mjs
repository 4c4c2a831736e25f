// What scripts do with the command. Each story asserts exit codes and values, and leaves its outputs in the session.
import assert from 'node:assert/strict'
import { readFileSync, readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { isFinal } from '../../jobs/support/api.mjs'
import { until } from '../../jobs/support/command.mjs'
import { batchFile, file, inline, jobFile, local, tree, wasm } from '../../jobs/support/files.mjs'
import { EXAMPLES } from './release.mjs'

const COULD_NOT_RUN = 125
const BAD_USAGE = 2
/** What the word count exits with when it is given no arguments. */
const NO_ARGUMENTS = 2

const MODULE = join(EXAMPLES, 'wordcount/wordcount.wasm')
const CHAPTERS = join(EXAMPLES, 'wordcount/texts/chapters')

const totalWords = (stdout) => Number(/(\d+) +\d+ total$/m.exec(stdout)[1])
const ids = (jobs) => jobs.map((job) => job.id)

/** A word count of three words. */
function countJob(more, args = '/inputs /outputs') {
  const module = inline(readFileSync(MODULE), '/wordcount.wasm')
  return wasm(args, { module, inputs: [inline('one two three\n', '/inputs/words.txt')], ...more })
}

function waitFor(user, id, holds) {
  return until(`job ${id}: ${holds}`, async () => holds((await user.json(['job', 'describe', id])).job), 250)
}

/** The walk-through of docs/vaults.md, then a receipt and a rejection. */
export async function twoParties(session) {
  const vault = 'press.manuscript'
  const [count, copy] = ['count', 'copy'].map((name) => join(EXAMPLES, `two-party/${name}.yaml`))
  const chapters = readdirSync(CHAPTERS).map((name) => join(CHAPTERS, name))
  const saved = (name) => tree(join(session.cwd, name))
  const owner = session.user({ keyFile: 'owner.key' })
  const analyst = session.user({ keyFile: 'analyst.key' })
  const ownerAddress = (await owner.step('key new', ['key', 'new'])).address
  const analystAddress = (await analyst.exits(0, ['key', 'new'])).trim()
  await owner.exits(1, ['key', 'new'])

  const created = await owner.step('vault create --private', ['vault', 'create', vault, '--private'])
  assert.equal(created.owner, ownerAddress)
  assert.equal(created.private, true)
  const written = await owner.step('vault write', ['vault', 'write', vault, ...chapters])
  const rules = await owner.step('vault policy', ['vault', 'policy', vault, '--allow', analystAddress, '--trust', count, '--review'])
  assert.deepEqual(rules.allow, [analystAddress])
  const events = await owner.step('vault events', ['vault', 'events', vault])
  assert.deepEqual(events.map((event) => event.cid), written.map((event) => event.cid).reverse())
  await owner.step('vault retrieve', ['vault', 'retrieve', written[0].cid, '-o', 'chapter.txt'])
  assert.deepEqual(readFileSync(join(session.cwd, 'chapter.txt')), readFileSync(chapters[0]))

  await analyst.exits(1, ['vault', 'retrieve', written[0].cid])
  await analyst.exits(COULD_NOT_RUN, ['run', copy])

  const submitForReview = async () => {
    const id = (await analyst.exits(0, ['run', count, '--detach'])).trim()
    await until('the review', async () => (await owner.json(['review', 'list'])).some((review) => review.job === id), 250)
    return id
  }
  const job = await submitForReview()
  const [waiting] = await owner.step('review list', ['review', 'list'])
  assert.equal(waiting.consumer, analystAddress)
  await analyst.exits(1, ['job', 'get', job, '--out', 'counts'])
  await analyst.exits(1, ['review', 'approve', job])
  await owner.step('review show', ['review', 'show', job, '--out', 'preview'])
  await owner.step('review approve', ['review', 'approve', job])
  const log = await analyst.exits(0, ['job', 'logs', job, '--follow'])
  await waitFor(analyst, job, isFinal)
  await analyst.step('job get', ['job', 'get', job, '--out', 'counts'])
  assert.deepEqual(saved('counts'), saved('preview'))
  assert.equal(saved('counts').stdout, log)
  assert.equal(totalWords(log), chapters.flatMap((path) => readFileSync(path, 'utf8').match(/[^ \t\r\n]+/g)).length)

  const entry = (await owner.step('audit', ['audit', vault])).find((one) => one.job === job)
  assert.equal(entry.consumer, analystAddress)
  assert.equal(entry.state, 'completed')
  assert.ok(entry.released.bytes > 0)

  const receipt = await analyst.step('job receipt', ['job', 'receipt', job])
  const verify = ['verify', file('receipt.json', JSON.stringify(receipt)), 'counts', '--provider', session.provider.address]
  assert.equal((await analyst.step('verify', verify)).job, job)
  await owner.exits(0, [...verify, '--input', `${entry.dataset}=${CHAPTERS}`, '--salt', entry.salt])
  writeFileSync(join(session.cwd, 'counts/stdout'), 'altered')
  await analyst.exits(1, verify)

  const rejected = await submitForReview()
  await owner.exits(0, ['review', 'show', rejected])
  await owner.step('review reject', ['review', 'reject', rejected, '--reason', 'too much'])
  await waitFor(analyst, rejected, isFinal)
  await analyst.exits(1, ['job', 'get', rejected, '--out', 'rejected'])

  await owner.exits(0, ['vault', 'policy', vault, '--deny', analystAddress])
  await analyst.exits(COULD_NOT_RUN, ['run', count, '--detach'])
}

export async function jobs(session) {
  const user = session.user()
  await user.step('key address', ['key', 'address'])
  const starter = await user.step('init', ['init', 'starter'])
  await user.step('validate', ['validate', starter.job])
  await user.exits(1, ['validate', file('job.yaml', 'Type: none')])
  await user.exits(BAD_USAGE, ['job', 'describe'])

  const labelled = jobFile(countJob({ Name: 'count', Labels: { team: 'a' } }))
  const { job } = await user.step('run', ['run', labelled, '--out', 'first', '--request-id', 'once'])
  const results = tree(join(session.cwd, 'first'))
  assert.equal(job.state, 'completed')
  assert.equal(results.exitCode, '0')
  assert.equal(totalWords(results.stdout), 3)
  assert.ok('outputs/counts.tsv' in results)
  assert.equal((await user.step('run --detach', ['run', labelled, '-d', '--request-id', 'once'])).id, job.id)
  assert.equal(await user.exits(0, ['job', 'logs', job.id]), results.stdout)
  assert.equal((await user.step('job describe', ['job', 'describe', job.id])).executions[0].exitCode, 0)
  await session.user().exits(1, ['job', 'describe', job.id])

  assert.equal((await user.step('wasm run', ['wasm', 'run', MODULE], NO_ARGUMENTS)).exitCode, NO_ARGUMENTS)
  assert.deepEqual(ids(await user.step('job list', ['job', 'list', '--label', 'team=a'])), [job.id])

  assert.equal(session.keepNames('job rerun', await user.json(['job', 'rerun', job.id])).version, 2)
  await waitFor(user, job.id, (now) => now.version === 2 && isFinal(now))
  session.keepNames('job delete', await user.json(['job', 'delete', job.id]))
  await waitFor(user, job.id, (now) => now.resultsGone)
  await user.exits(1, ['job', 'get', job.id])

  // The provider has no container engine, so this one waits.
  const queued = session.keepNames('docker run', await user.json(['docker', 'run', '-d', '--cpu', '2', 'absent:1', 'true']))
  assert.equal(queued.resources.millicores, 2000)
  session.keepNames('job stop', await user.json(['job', 'stop', queued.id, '--reason', 'enough']))
  await waitFor(user, queued.id, isFinal)
  assert.deepEqual(ids(await user.json(['job', 'list', '--state', 'stopped'])), [queued.id])
}

export async function batches(session) {
  const user = session.user()
  const batch = batchFile([countJob(), countJob({}, '')])
  assert.equal((await user.step('batch submit', ['batch', 'submit', batch])).sent, 2)
  assert.equal((await user.json(['batch', 'submit', batch])).alreadyAccepted, 2)
  const { counts } = await user.step('batch status', ['batch', 'status', batch, '--wait'], 1)
  assert.deepEqual(counts, { completed: 1, 'completed with an error code': 1 })
}

export async function publishing(session) {
  const vault = 'open.counts'
  const user = session.user()
  await user.step('vault create', ['vault', 'create', vault, '--cache', '60'])
  assert.deepEqual((await user.step('vault list', ['vault', 'list'])).map((one) => one.vault), [vault])
  const publisher = { Publisher: { Type: 'vault', Params: { Vault: vault } } }
  const { job } = await user.step('run, with a publisher', ['run', jobFile(countJob({ task: publisher }))])

  const reader = session.user()
  const events = await reader.step('vault events, of results', ['vault', 'events', vault])
  const table = events.find((event) => event.filename === 'counts.tsv')
  assert.equal(table.job, job.id)
  assert.match(await reader.exits(0, ['vault', 'retrieve', table.cid, '--output', '-']), /^1\t3\t14\ttotal$/m)
}

export async function operating(session) {
  const operator = session.user({ keyFile: session.provider.user.keyFile })
  assert.equal((await operator.step('node list', ['node', 'list']))[0].alive, true)
  assert.deepEqual((await operator.step('queue stats', ['queue', 'stats'])).deadLetters, [])
  assert.equal((await operator.step('queue redrive', ['queue', 'redrive'])).redriven, 0)
  await session.user().exits(1, ['queue', 'stats'])
  assert.ok((await operator.step('console', ['console'])).link.startsWith(`${session.provider.url}/console`))

  const { token } = await operator.step('key token', ['key', 'token'])
  const { status } = await session.provider.user.send('GET', '/api/v1/queues', undefined, { authorization: `Bearer ${token}` })
  assert.equal(status, 200)
}

/** Here the command is the whole system, so the release's own wiring runs today's libraries. */
export async function embedded(session) {
  const user = session.user({ endpoint: null })
  const job = jobFile(countJob({ module: local(MODULE, '/wordcount.wasm') }))
  await user.step('run, embedded', ['run', job, '--out', 'embedded'])
  assert.equal(totalWords(tree(join(session.cwd, 'embedded')).stdout), 3)
  await user.exits(COULD_NOT_RUN, ['run', job, '--detach'])

  const settings = file('settings', `DIVEBELL_ENGINES=wasm\nPROVIDER_PRIVATE_KEY=0x${'01'.repeat(32)}\n`)
  await user.step('doctor', ['doctor', '--env-file', settings])
  await user.step('key sealing', ['key', 'sealing', '--env-file', settings])
}
