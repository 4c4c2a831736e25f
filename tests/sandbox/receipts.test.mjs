// Receipts, and `divebell verify`.
import assert from 'node:assert/strict'
import { cpSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { Wallet, utils } from 'ethers'
import { assertRefused, sha256 } from '../jobs/support/api.mjs'
import { assertEnded, divebell, json, output } from '../jobs/support/command.mjs'
import { PROBE, container, file, folder, inline, wasm } from '../jobs/support/files.mjs'
import { archive } from './support/archive.mjs'
import { Consumer, assertCompleted, open } from './support/consumer.mjs'
import { PINNED_BUSYBOX } from './support/images.mjs'
import { program } from './support/modules.mjs'
import { Dataset } from './support/owner.mjs'

const provider = await open()
const FILES = { a: 'yes', b: 'no' }
const [consumer, data] = [new Consumer(provider), await Dataset.of(provider, { maxFiles: 1 }, FILES)]
const inputs = [...data.inputs('/data'), inline('mine', '/own')]
const job = assertCompleted(await consumer.run(container('echo done; printf 7 >/outputs/mean; exit 3', { inputs, task: { Env: { KEY: 'CANARY' } } })))
const issued = await divebell(['job', 'receipt', job.id], consumer.cli)
const [receipt, results] = [JSON.parse(issued.stdout), folder()]
await output(['job', 'get', job.id, '--out', results], consumer.cli)

const sorted = (_, value) => (value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value)
const messageOf = (statement) => `Divebell receipt\n${JSON.stringify(statement, sorted)}`

/** In a network namespace with nothing in it. */
const verify = (receipt, ...args) =>
  divebell(['--net', 'divebell', 'verify', '--provider', provider.address, file('receipt.json', JSON.stringify(receipt)), ...args], { program: 'unshare' })

test('a receipt binds the consumer, the image, the parameters and each output, and ethers can check it', () => {
  const { statement, signature } = receipt
  assert.equal(utils.verifyMessage(messageOf(statement), signature), provider.address)
  assert.deepEqual([statement.consumer, statement.job, statement.exitCode, statement.image], [consumer.address, job.id, 3, PINNED_BUSYBOX])
  const { entrypoint, env } = JSON.parse(statement.parameters)
  assert.deepEqual([entrypoint.at(-1), env], ['echo done; printf 7 >/outputs/mean; exit 3', { KEY: sha256('CANARY') }])
  const described = ([path, text]) => ({ path, size: text.length, sha256: sha256(text) })
  assert.deepEqual(statement.outputs, Object.entries({ stdout: 'done\n', stderr: '', 'outputs/mean': '7' }).map(described))
})

test('`verify` passes the downloaded results offline, and names any that were changed, removed or added', async () => {
  const passed = await verify(receipt, results)
  assertEnded(passed, 0)
  assert.match(passed.stdout, /^Verified +the signature, 3 outputs and 0 inputs$/m)
  for (const [tamper, problem] of [
    [(at) => writeFileSync(at('outputs/mean'), '8'), /outputs\/mean differs from the receipt/],
    [(at) => writeFileSync(at('exitCode'), '0'), /exitCode differs from the receipt/],
    [(at) => rmSync(at('stdout')), /stdout is missing/],
    [(at) => writeFileSync(at('outputs/extra'), ''), /outputs\/extra is not in the receipt/],
    [(at) => symlinkSync('mean', at('outputs/link')), /outputs\/link is a link or a special file, and not in the receipt/],
    [(at) => symlinkSync(results, at('more')), /more is a link or a special file/],
    [(at) => (rmSync(at('exitCode')), symlinkSync('stdout', at('exitCode'))), /exitCode is a link or a special file/],
    [(at) => (rmSync(at('outputs/mean')), symlinkSync(join(results, 'outputs/mean'), at('outputs/mean'))), /outputs\/mean is missing/]
  ]) {
    const copy = folder()
    cpSync(results, copy, { recursive: true })
    tamper((path) => join(copy, path))
    assertEnded(await verify(receipt, copy), 1, problem)
  }
})

test('`verify` refuses a receipt with any field changed, one that somebody else signed, and what is no receipt', async () => {
  const other = Wallet.createRandom()
  for (const change of [{ consumer: other.address }, { image: 'other' }, { algorithm: '00' }, { parameters: '{}' }, { inputs: [] }, { outputs: [] }]) {
    assertEnded(await verify({ ...receipt, statement: { ...receipt.statement, ...change } }, results), 1, /so it was altered/)
  }
  const statement = { ...receipt.statement, provider: other.address }
  assertEnded(await verify({ statement, signature: await other.signMessage(messageOf(statement)) }, results), 1, new RegExp(`signed by ${other.address}, not by`))
  assertEnded(await verify([], results), 1, /the file is not a receipt/)
})

test("only the owner's salt opens the commitment to a dataset, and two jobs' commitments differ", async () => {
  const [[{ salt }], [, ownSalt]] = [await json(['audit'], data.owner.cli), issued.stderr.match(/ is (\w{32})\n/)]
  const digest = sha256(Object.values(FILES).map(sha256).sort().join(''))
  const committed = ({ statement }) => statement.inputs.find(({ name }) => name === data.name).commitment
  assert.equal(committed(receipt), sha256(salt + digest))
  assert.doesNotMatch(await consumer.everything(job.id), new RegExp([salt, digest, ...Object.values(FILES).map(sha256)].join('|')))

  const opens = (input, salt) => verify(receipt, '--input', input, '--salt', salt)
  assertEnded(await opens(`${data.name}=${folder(FILES)}`, salt), 0)
  assertEnded(await opens(`/own=${file('own', 'mine')}`, ownSalt), 0)
  assertEnded(await opens(`${data.name}=${folder(FILES)}`, ownSalt), 1, /is not what the job read/)
  assertEnded(await opens(`${data.name}=${folder({ ...FILES, b: 'yes' })}`, salt), 1, /is not what the job read/)
  const linked = folder(FILES)
  symlinkSync('a', join(linked, 'c'))
  assertEnded(await opens(`${data.name}=${linked}`, salt), 1, /c is a link or a special file, and the job read none/)
  const again = await consumer.run(wasm('', { inputs }))
  assert.notEqual(committed(await json(['job', 'receipt', again.id], consumer.cli)), committed(receipt))
})

test("a commitment under the consumer's salt leaves out a dataset that lies inside the input", async () => {
  const { id } = assertCompleted(await consumer.run(wasm('', { inputs: [archive({ own: 'mine' }, '/w'), ...data.inputs('/w/inputs')] })))
  const { receipt, salt } = await consumer.get(`/api/v1/jobs/${id}/receipt`)
  assertEnded(await verify(receipt, '--input', `/w=${folder({ own: 'mine' })}`, '--salt', salt), 0)
  assertEnded(await verify(receipt, '--input', `/w=${folder({ own: 'mine', ...FILES })}`, '--salt', salt), 1, /is not what the job read/)
})

test("a module from a private dataset is named under its owner's salt", async () => {
  const model = await Dataset.of(provider, {}, { model: program() })
  const { id } = assertCompleted(await consumer.run(wasm('', { module: model.inputs('/model')[0] })))
  const [[{ salt }], { receipt }] = [await model.owner.all('/api/v1/audit'), await consumer.get(`/api/v1/jobs/${id}/receipt`)]
  assert.equal(receipt.statement.algorithm, sha256(`${salt}module ${sha256(program())}`))
  assert.doesNotMatch(await consumer.everything(id), new RegExp(sha256(program())))
})

test('each partition has its receipt, which names the hash of its WASM module', async () => {
  const [{ id }, out] = [await consumer.run(wasm('say $BACALHAU_PARTITION_INDEX', { Count: 2 })), folder()]
  await output(['job', 'get', id, '--out', out], consumer.cli)
  const second = await json(['job', 'receipt', id, '--execution', 'v1-p1-a1'], consumer.cli)
  assert.deepEqual([second.statement.algorithm, second.statement.image], [sha256(readFileSync(PROBE)), null])
  assertEnded(await verify(second, join(out, '1')), 0)
  assertEnded(await verify(second, join(out, '0')), 1, /stdout differs/)
})

test('a withheld job and one that never ran have receipts with no outputs, and an unfinished one has none yet', async () => {
  for (const [spec, reason] of [[wasm('scatter /outputs 2 exit 9', { inputs }), /withheld/], [container('', { image: `${process.env.ALGO_IMAGE}:absent` }), /pulled/]]) {
    const { statement } = await json(['job', 'receipt', (await consumer.run(spec)).id], consumer.cli)
    assert.deepEqual([statement.state, statement.outputs, statement.exitCode], ['failed', [], null])
    assert.match(statement.reason, reason)
  }
  assertRefused(await consumer.send('GET', `/api/v1/jobs/${await consumer.submit(wasm('sleep 600000'))}/receipt`), 409, /the job is/)
  assertRefused(await new Consumer(provider).send('GET', `/api/v1/jobs/${job.id}/receipt`), 404, /no such job/)
})
