// Modules and folders that are too large to go with their job, at an embedded provider and at one on AWS's services.
import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { readFileSync, readdirSync, truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { after, describe, test } from 'node:test'
import { assertRefused, sha256 } from '../jobs/support/api.mjs'
import { listKeys } from '../jobs/support/aws.mjs'
import { assertCouldNotRun, assertEnded, divebell, json, output, run } from '../jobs/support/command.mjs'
import { PROBE, file, filesIn, folder, local, range, wasm } from '../jobs/support/files.mjs'
import { fleet, serve } from '../jobs/support/provider.mjs'
import { Dataset } from '../sandbox/support/owner.mjs'
import { somebody } from '../vaults/support.mjs'

const MIB = 1 << 20
const OPEN = { DIVEBELL_SUBMITTERS: '*', DIVEBELL_VAULT_OWNERS: '*', DIVEBELL_ENGINES: 'wasm' }
const embedded = await serve(OPEN)
const onAws = await fleet(OPEN)
await onAws.worker('a')
after(() => Promise.all([embedded.process.end(), onAws.end()]))
embedded.parts = () => filesIn(join(embedded.dataDir, 'blobs/inputs'))
onAws.parts = () => listKeys(onAws.bucket, 'inputs/')

/** The probe, brought to this size by a custom section of noise. */
function padded(size) {
  const probe = readFileSync(PROBE)
  const length = size - probe.length - 6
  const inFiveBytes = range(5).map((place) => ((length >> (7 * place)) & 0x7f) | (place < 4 ? 0x80 : 0))
  return Buffer.concat([probe, Buffer.from([0, ...inFiveBytes, 0]), randomBytes(length - 1)])
}

const sent = (steps, inputs = []) => wasm(steps, { module: local('program.wasm', '/program.wasm'), inputs })
const project = (job, files) => join(folder({ 'job.json': JSON.stringify(job), ...files }), 'job.json')

async function put(client, target, bytes) {
  const headers = { authorization: await client.sign('PUT', target, bytes) }
  const response = await fetch(client.provider.url + target, { method: 'PUT', body: bytes, headers })
  return { status: response.status, body: await response.json() }
}

for (const [name, provider] of Object.entries({ embedded, 'on AWS': onAws })) {
  describe(name, () => {
    test('`run` and `wasm run` send a large module and a large folder, once', async () => {
      const { cli } = somebody(provider)
      const noise = randomBytes(5 * MIB)
      const job = sent('copy /code /outputs/code cat /small', [local('code', '/code'), local('small', '/small')])
      const path = project(job, { 'program.wasm': padded(9 * MIB), 'code/deep/noise': noise, 'code/main.py': 'pass', small: 'inline' })
      const before = (await provider.parts()).length
      const ran = await run(path, cli)
      assertEnded(ran, 0)
      assert.deepEqual([ran.files.stdout, ran.files['outputs/code/main.py']], ['inline', 'pass'])
      assert.equal(sha256(readFileSync(join(ran.out, 'outputs/code/deep/noise'))), sha256(noise))
      const parts = await provider.parts()
      assert.equal(parts.length - before, 3 + 2)
      assert.equal(await output(['wasm', 'run', '--out', folder(), join(path, '../program.wasm'), 'say', 'again'], cli), 'again\n')
      assert.deepEqual(await provider.parts(), parts)
    })

    test('the jobs of a batch share one upload', async () => {
      const { cli } = somebody(provider)
      const lines = range(3).map((number) => `${JSON.stringify(sent(`say ${number}`))}\n`)
      // The queue takes less than a request does.
      const [size, how] = provider === onAws ? [2 * MIB, ['--queue-url', onAws.queue('intake')]] : [3.5 * MIB, []]
      const batch = join(folder({ 'jobs.jsonl': lines.join(''), 'program.wasm': padded(size) }), 'jobs.jsonl')
      const before = (await provider.parts()).length
      await output(['batch', 'submit', batch, ...how], cli)
      assert.deepEqual((await json(['batch', 'status', batch, '--wait'], cli)).counts, { completed: 3 })
      assert.equal((await provider.parts()).length - before, 1)
    })

    test('an upload is checked, is of no use to another address, and can be deleted', async () => {
      const [sender, other] = [somebody(provider), somebody(provider)]
      // More values than a JSON body may have, which means nothing for a part.
      const bytes = Buffer.from(`[${'0,'.repeat(600_000)}0]`)
      const at = `/api/v1/uploads/${sha256(bytes)}`
      const body = { job: wasm('copy /data /outputs/data', { inputs: [local('data', '/data')] }), uploads: { data: { sha256: sha256(bytes) } }, requestId: 'one' }
      const before = await provider.parts()
      assertRefused(await sender.send('PUT', at, { size: 128 * MIB + 1 }), 413, /limited to 128 MiB/)
      assertRefused(await sender.send('PUT', '/api/v1/uploads/ABC', { size: 1 }), 400, /64 lower-case hex digits/)
      assert.deepEqual(await sender.ok('PUT', at, { size: bytes.length }), { stored: false, partBytes: 4_000_000 })
      assertRefused(await sender.send('POST', at), 400, /part 0 has not arrived/)
      assert.equal((await put(sender, `${at}/parts/0`, randomBytes(bytes.length))).status, 200)
      assertRefused(await sender.send('POST', at), 400, /the parts that arrived have the SHA-256/)
      assertRefused(await sender.send('POST', '/api/v1/jobs', body), 400, /has no upload with the SHA-256/)
      assert.equal((await put(sender, `${at}/parts/0`, bytes)).status, 200)
      assert.equal((await sender.ok('POST', at)).stored, true)

      assertRefused(await other.send('POST', '/api/v1/jobs', body), 400, /has no upload with the SHA-256/)
      assertRefused(await put(other, `${at}/parts/0`, bytes), 404, /has no upload/)
      assert.equal((await other.ok('PUT', at, { size: bytes.length })).stored, false)
      await other.ok('DELETE', at)

      const { job } = await sender.ok('POST', '/api/v1/jobs', body)
      await sender.ended(job.id)
      assert.deepEqual((await sender.texts(job.id, 'outputs/data')).map(sha256), [sha256(bytes)])
      await sender.ok('DELETE', at)
      assert.deepEqual(await provider.parts(), before)
      assert.equal((await sender.ok('POST', '/api/v1/jobs', body)).repeat, true)
      await sender.ok('POST', `/api/v1/jobs/${job.id}/rerun`, { version: 1 })
      assert.match((await sender.ended(job.id)).reason, /the input at \/data could not be provided: its upload is gone/)
    })
  })
}

test('a module at the limit is sent, and one byte more is refused before anything is', async () => {
  const { cli } = somebody(embedded)
  const module = file('large.wasm', padded(128 * MIB))
  assert.equal(await output(['wasm', 'run', '--out', folder(), module, 'say', 'large'], cli), 'large\n')
  const before = embedded.parts()
  truncateSync(module, 128 * MIB + 1)
  assertCouldNotRun(await divebell(['wasm', 'run', module], cli), /cannot be sent: an upload is limited to 128 MiB/)
  assert.deepEqual(embedded.parts(), before)
})

test("a trusted digest admits an algorithm inline and uploaded, and the owner's record has its hash", async () => {
  const dataset = await Dataset.of(embedded, {}, { rows: 'made-up rows' })
  const analyst = somebody(embedded)
  const program = padded(3.5 * MIB)
  const job = sent('cat /inputs/0-rows', dataset.inputs('/inputs'))
  const path = project(job, { 'program.wasm': program })
  const { algorithms } = await json(['vault', 'policy', dataset.vault, '--remove', '*', '--allow', analyst.address, '--trust', path], dataset.owner.cli)

  assert.equal((await run(path, analyst.cli)).files.stdout, 'made-up rows')
  await analyst.ended(await analyst.submit(job, { files: { 'program.wasm': { data: program.toString('base64') } } }))
  assertCouldNotRun(await run(project(job, { 'program.wasm': padded(3.5 * MIB) }), analyst.cli), /not among those that they trust/)

  const records = await Promise.all((await dataset.owner.all('/api/v1/audit')).map(async ({ job }) => (await dataset.owner.get(`/api/v1/audit/${job}`))[0].run))
  assert.equal(records.length, 2)
  for (const record of records) {
    assert.deepEqual([record.digest, record.inputs], [algorithms[0], [{ target: '/program.wasm', sha256: sha256(program) }]])
  }
  assert.equal(records[0].codeSha256, records[1].codeSha256)
})

test('a worker runs no bytes but those that were admitted', async () => {
  const { cli } = somebody(embedded)
  const path = project(sent('say ran'), { 'program.wasm': padded(3.5 * MIB) })
  const before = readdirSync(join(embedded.dataDir, 'blobs/inputs'))
  assertEnded(await run(path, cli), 0)
  const [part] = embedded.parts().filter((each) => !before.some((id) => each.includes(id)))
  writeFileSync(part, padded(3.5 * MIB))
  assertCouldNotRun(await run(path, cli), /its SHA-256 is not the one that was checked/)
})

test('a folder with a name that no worker would unpack is refused before a job is made, and the file is named', async () => {
  const user = somebody(embedded)
  for (const [name, shown] of [['a\\b', /"deep\/a\\\\b"/], ['a\nb', /"deep\/a\\nb"/], ['caf\xe9', /"deep\/caf\\xE9"/]]) {
    const data = folder({ 'deep/plain': '' })
    writeFileSync(Buffer.from(join(data, 'deep', name), 'latin1'), '')
    const ran = await divebell(['wasm', 'run', '--input', data, PROBE], user.cli)
    assertCouldNotRun(ran, shown)
    assert.ok(ran.stderr.includes(`the input ${data} cannot be sent`), ran.stderr)
  }
  assert.deepEqual(await user.all('/api/v1/jobs'), [])
})

test('only submitters may upload', async () => {
  const closed = await serve()
  assertRefused(await somebody(closed).send('PUT', `/api/v1/uploads/${sha256('')}`, { size: 0 }), 403, /DIVEBELL_SUBMITTERS/)
  await closed.process.end()
})
