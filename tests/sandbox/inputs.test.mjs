// What a job's inputs may cost the worker, and which layouts of them an owner can trust.
import assert from 'node:assert/strict'
import { describe, test } from 'node:test'
import { gzipSync } from 'node:zlib'
import { assertRefused } from '../jobs/support/api.mjs'
import { assertEnded, divebell, output } from '../jobs/support/command.mjs'
import { container, inline, input, jobFile, range, wasm } from '../jobs/support/files.mjs'
import { setRules } from '../vaults/support.mjs'
import { archive } from './support/archive.mjs'
import { Consumer, assertCompleted, open } from './support/consumer.mjs'
import { PINNED_BUSYBOX } from './support/images.mjs'
import { Dataset } from './support/owner.mjs'

const provider = await open()
const consumer = new Consumer(provider)
const submit = (job) => consumer.send('POST', '/api/v1/jobs', { job })
const SMALL_DISK = { Resources: { CPU: '100m', Memory: '64MB', Disk: '1MB' } }

describe('inputs', { concurrency: 3 }, () => {
  test("every folder that an archive's names imply is charged", async () => {
    const deep = (count) => archive(Object.fromEntries(range(count).map((n) => [`${n}/${'d/'.repeat(50)}file`, ''])), '/in')
    assertCompleted(await consumer.run(wasm('', { inputs: [deep(4)], task: SMALL_DISK })))
    assert.match((await consumer.run(wasm('', { inputs: [deep(5)], task: SMALL_DISK }))).reason, /at \/in .*disk limit of 1 MB/)
  })

  test('so is every folder above a target or a result path', async () => {
    const paths = range(5).map((n) => `/${n}${'/d'.repeat(60)}`)
    const ResultPaths = paths.map((Path, n) => ({ Name: `r${n}`, Path }))
    for (const more of [{ inputs: paths.map((path) => inline('', path)), task: SMALL_DISK }, { task: { ...SMALL_DISK, ResultPaths } }]) {
      assert.match((await consumer.run(wasm('', more))).reason, /disk limit of 1 MB/)
    }
  })

  test('no target and no archive goes deeper than the limit', async () => {
    assertRefused(await submit(wasm('', { inputs: [inline('', '/d'.repeat(101))] })), 400, /deeper than the limit of 100 levels/)
    const inputs = [archive({ [`${'d/'.repeat(99)}file`]: '' }, '/in')]
    assert.match((await consumer.run(wasm('', { inputs }))).reason, /deeper than the limit of 100 levels/)
  })

  test('a small archive cannot keep the worker busy with countless entries', async () => {
    const header = Buffer.alloc(512)
    for (const [at, text] of [[0, 'notes'], [124, '0'], [148, ' '.repeat(8)], [156, 'g'], [257, 'ustar\x0000']]) header.write(text, at)
    header.write(`${header.reduce((sum, byte) => sum + byte).toString(8)}\0`, 148)
    const packed = gzipSync(Buffer.alloc(512 * 100_001, header)).toString('base64')
    const inputs = [input('inline', { URL: `data:application/gzip;base64,${packed}` }, '/in')]
    assert.match((await consumer.run(wasm('', { inputs }))).reason, /of 100000 sent with the job/)
  })

  test('a job whose inputs overwrite each other cannot be trusted, in either order', async () => {
    const data = await Dataset.of(provider, {})
    await setRules(data.owner, data.vault, { allow: ['*'] })
    const job = (inputs) => container('sh /code/main', { image: PINNED_BUSYBOX, inputs })
    const trust = (inputs) => ['vault', 'policy', data.vault, '--trust', jobFile(job(inputs))]
    const [harmless, copying] = [archive({ main: 'ls /code/data | wc -l' }, '/code'), inline('cat /code/data/*', '/code/main')]
    const [vault] = data.inputs('/code/data')
    assertEnded(await divebell(trust([copying, harmless, vault]), data.owner.cli), 1, /the input at \/code\/main overlaps the one at \/code/)
    assertRefused(await submit(job([harmless, copying, vault])), 403, /has none: the input at \/code\/main overlaps/)

    await output(trust([harmless, vault]), data.owner.cli)
    assert.deepEqual(await consumer.texts(assertCompleted(await consumer.run(job([vault, harmless]))).id), ['1\n'])
  })
})
