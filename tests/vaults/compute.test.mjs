// Vaults as the inputs and the destinations of jobs, and the rules of private ones.
import assert from 'node:assert/strict'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { utils } from 'ethers'
import { assertRefused } from '../jobs/support/api.mjs'
import { assertCouldNotRun, assertEnded, divebell, json, output, run, until } from '../jobs/support/command.mjs'
import { BUSYBOX, container, file, gate, inline, jobFile, range, tree } from '../jobs/support/files.mjs'
import { serve } from '../jobs/support/provider.mjs'
import * as v from './support.mjs'

const PINNED = `${process.env.ALGO_IMAGE}@${process.env.ALGO_CHECKSUM}`
const LIST = 'cd /inputs; for f in *; do [ -e $f ] && echo $f $(cat $f); done; true'
const provider = await serve({ DIVEBELL_SUBMITTERS: '*', DIVEBELL_ENVIRONMENTS: '[{"allowNetwork": true}]' })
const submit = (who, job) => who.send('POST', '/api/v1/jobs', { job })

async function filled(owner, settings, count = 6) {
  const [vault, events] = [await v.create(owner, settings), []]
  for (const index of range(count)) events.push(await v.write(owner, vault, `${vault}-${index}`, { timestamp: 100 + index }))
  return [vault, events]
}

test('a job reads one CID, the latest events, or a time range shared out over its partitions', async () => {
  const [owner, reader] = [v.somebody(provider), v.somebody(provider)]
  const [vault, events] = await filled(owner)
  const lines = (...indexes) => indexes.map((index) => `${100 + index}-data.txt ${vault}-${index}\n`).join('')
  const read = async (selection, Count = 1) => {
    const id = await reader.submit(container(LIST, { inputs: [v.fromVault(vault, selection)], Count }))
    await reader.ended(id)
    return reader.texts(id)
  }
  const found = await Promise.all([read({ CID: events[2].cid }, 2), read({ Latest: 2 }), read({ From: 101, Until: 105 }, 2), read({ Latest: 1 }, 2)])
  assert.deepEqual(found, [[lines(2), lines(2)], [lines(4, 5)], [lines(1, 2), lines(3, 4)], [lines(5), '']])
  assertRefused(await submit(reader, container(LIST, { inputs: [v.fromVault(vault, { From: 200 })] })), 400, /no event of vault/)
  assertRefused(await submit(reader, container(LIST, { inputs: [v.fromVault('no.such')] })), 404, /no vault no\.such/)
  assertRefused(await submit(reader, container(LIST, { inputs: [v.fromVault(vault, { Latest: 1, From: 1 })] })), 400, /only one of these/)
  assertCouldNotRun(await run(container(LIST, { inputs: [v.fromVault(vault)] })), /needs --endpoint/)
})

test('the events are fixed at submission, and verified when they are fetched', async () => {
  const owner = v.somebody(provider)
  const [vault, [event]] = await filled(owner, {}, 1)
  const job = container(LIST, { inputs: [v.fromVault(vault, { Latest: 5 })] })
  const id = await owner.submit(job, { requestId: 'once' })
  await owner.ended(id)
  await v.write(owner, vault, 'later')
  assert.equal(await owner.submit(job, { requestId: 'once' }), id)
  await owner.ok('POST', `/api/v1/jobs/${id}/rerun`, { version: 1 })
  await owner.ended(id)
  assert.deepEqual(await owner.texts(id), [`100-data.txt ${vault}-0\n`])

  const blobs = join(provider.dataDir, 'blobs/vaults')
  writeFileSync(join(blobs, Object.keys(tree(blobs)).find((key) => key.endsWith(event.cid))), 'altered')
  assert.match((await owner.ended(await owner.submit(job))).reason, /input at \/inputs .* SHA-256/)
})

test('a private vault is served to nobody but its owner, by any route or CID', async () => {
  const [owner, analyst] = [v.somebody(provider), v.somebody(provider)]
  const [vault, [{ cid }]] = await filled(owner, { private: true }, 1)
  await v.setRules(owner, vault, { allow: ['*'], algorithms: ['*'] })
  for (const ask of [(path) => v.call(provider, path), (path) => analyst.send('GET', path)]) {
    for (const path of [`/events/${cid}`, `/events/${cid}/details`, `/vaults/${vault}`, `/vaults/${vault}/events/${cid}`]) {
      assert.equal((await ask(path)).status, 404, path)
    }
    for (const path of [`/vaults/${vault}/events`, `/vaults?account=${owner.address}`, `/v2/vaults?account=${owner.address}`]) {
      assert.deepEqual((await ask(path)).body, [], path)
    }
  }
  assertRefused(await analyst.send('PUT', `/vaults/${vault}/rules`, { revision: 2, rules: {} }), 404, /no vault/)
  const asFile = { type: 'vault', vault, cid }
  assert.equal((await v.call(provider, '/api/services/fileinfo', { method: 'POST', body: JSON.stringify(asFile) })).status, 400)

  // Knowing its CID, and signing for it in a vault of one's own, gives nothing either.
  const own = await v.create(analyst)
  assertRefused(await v.send(provider, own, await v.signedWrite(analyst, own, `${vault}-0`), 'x'), 400, /not the one that was signed/)
  assertRefused(await submit(analyst, container(LIST, { inputs: [v.fromVault(own, { CID: cid })] })), 400, /no event/)
  assert.equal(await output(['vault', 'retrieve', cid, '-o', '-'], owner.cli), `${vault}-0`)
})

test('admission holds a private vault to its rules: who, which algorithm, and what network', async () => {
  const [owner, analyst, other] = [v.somebody(provider), v.somebody(provider), v.somebody(provider)]
  const [vault] = await filled(owner, { private: true }, 2)
  const job = (script, { parameters = '1', image = PINNED, extra = [], selection, task } = {}) =>
    container(script, { image, task, inputs: [v.fromVault(vault, selection), inline(parameters, '/parameters.json'), ...extra] })
  const COUNT = 'ls /inputs | wc -l; cat /parameters.json'
  assertRefused(await submit(analyst, job(COUNT)), 404, /there is no vault/)
  assert.equal((await run(job('cat /inputs/100-*', { image: BUSYBOX }), owner.cli)).files.stdout, `${vault}-0`)

  const rules = await json(['vault', 'policy', vault, '--allow', analyst.address, '--trust', jobFile(job(COUNT))], owner.cli)
  assertRefused(await submit(other, job(COUNT)), 404, /there is no vault/)
  assertRefused(await submit(other, job(COUNT, { selection: { From: 9000 } })), 404, /there is no vault/)
  assertRefused(await submit(analyst, job('cat /inputs/*')), 403, /sha256:\w{64} is not among those that they trust/)
  assertRefused(await submit(analyst, job(COUNT, { extra: [inline('cat /inputs/*', '/bin/wc')] })), 403, /not among those/)
  assertRefused(await submit(analyst, job(COUNT, { task: { Env: { ENV: '/parameters.json' } } })), 403, /not among those/)
  assertRefused(await submit(analyst, job(COUNT, { image: BUSYBOX })), 403, /not named by digest/)
  assertRefused(await submit(analyst, job(COUNT, { task: { Network: { Type: 'Bridge' } } })), 403, /network/)
  assertRefused(await submit(analyst, job(COUNT, { task: { Publisher: { Type: 'ipfs' } } })), 403, /publisher/)
  assert.equal((await run(job(COUNT, { parameters: '7', selection: { Latest: 1 } }), analyst.cli)).files.stdout, '1\n7')
  const [entry] = await json(['audit', `vault:${vault}`], owner.cli)
  assert.deepEqual([entry.consumer, entry.algorithm], [analyst.address, rules.algorithms[0]])

  await output(['vault', 'policy', vault, '--allow', '*', '--deny', analyst.address], owner.cli)
  assertRefused(await submit(analyst, job(COUNT)), 404, /there is no vault/)
  assertRefused(await owner.send('PUT', `/vaults/${vault}/rules`, { revision: 1, rules }), 409, /revision 3/)
  assertRefused(await owner.send('PUT', `/vaults/${vault}/rules`, { revision: 3, rules: { output: { maxByte: 1 } } }), 400, /output: .*maxByte/)
  assertEnded(await divebell(['vault', 'policy', await v.create(owner)], owner.cli), 1, /public vault has no rules/)
  const saved = Buffer.from(`\ufeff{\r\n"allow": ["${other.address}"]\r\n}`, 'utf16le')
  assert.deepEqual((await json(['vault', 'policy', vault, '--file', file('rules.json', saved)], owner.cli)).allow, [other.address])
})

test('results go to a vault of their owner only once they are released', async () => {
  const [owner, analyst] = [v.somebody(provider), v.somebody(provider)]
  const [[vault], target] = [await filled(owner, { private: true }, 1), await v.create(analyst)]
  await v.setRules(owner, vault, { allow: ['*'], algorithms: ['*'], output: { review: true } })
  const job = (text, Vault = target) =>
    container(`mkdir /outputs/a; echo ${text} >/outputs/a/b.txt; echo log`, { inputs: [v.fromVault(vault)], task: { Publisher: { Type: 'vault', Params: { Vault } } } })
  assertRefused(await submit(analyst, job('x', vault)), 403, /only they may publish/)

  const ids = [await analyst.submit(job('approved')), await analyst.submit(job('rejected'))]
  for (const id of ids) await analyst.when(id, (view) => view.reviewUntil)
  assert.deepEqual(await analyst.get(`/vaults/${target}/events`), [])
  await owner.ok('POST', `/api/v1/reviews/${ids[0]}/approve`, { version: 1 })
  await owner.ok('POST', `/api/v1/reviews/${ids[1]}/reject`, { version: 1 })
  const publication = (id) => until('the publication', async () => [(await analyst.job(id)).publication].find(({ state }) => state !== 'pending'))
  assert.deepEqual(await Promise.all(ids.map(publication)), [{ state: 'done', place: `vault:${target}` }, { state: 'failed', reason: 'the job failed' }])

  const [event, ...others] = await analyst.get(`/vaults/${target}/events`)
  assert.deepEqual([others, event.filename, event.job], [[], 'a-b.txt', ids[0]])
  assert.equal(utils.verifyMessage(v.writeMessage(target, event), event.signature), provider.address)
  assert.equal((await v.call(provider, `/events/${event.cid}`)).body, 'approved\n')
})

test('a publication survives the end of the process', async () => {
  const own = await serve({ DIVEBELL_LEASE_SECONDS: '5' })
  const [target, held] = [await v.create(own.user), gate()]
  const script = 'until [ -e /gate/open ]; do sleep 0.1; done; echo $BACALHAU_PARTITION_INDEX >/outputs/n'
  const id = await own.user.submit(container(script, { Count: 2, inputs: [held.input], task: { Publisher: { Type: 'vault', Params: { Vault: target } } } }))
  held.open()
  await own.user.ended(id)
  await own.process.end()
  await own.start()
  await until('the publication', async () => (await own.user.job(id)).publication.state === 'done')
  assert.deepEqual((await own.user.get(`/vaults/${target}/events`)).map((event) => event.filename).sort(), ['0-n', '1-n'])
})
