// Files that have the same bytes are files all the same.
import assert from 'node:assert/strict'
import { join } from 'node:path'
import { test } from 'node:test'
import { assertRefused } from '../jobs/support/api.mjs'
import { assertEnded, divebell, json, run, until } from '../jobs/support/command.mjs'
import { container, file, filesIn, range } from '../jobs/support/files.mjs'
import { fleet, serve } from '../jobs/support/provider.mjs'
import * as v from './support.mjs'

const provider = await serve({ DIVEBELL_SUBMITTERS: '*' })
const events = (who, vault) => who.get(`/vaults/${vault}/events?limit=100`)
const names = async (who, vault) => (await events(who, vault)).map((event) => event.filename).sort()
const filesSeenByJob = async (who, vault) => (await run(container('cat /inputs/* | wc -l', { inputs: [v.fromVault(vault)] }), who.cli)).files.stdout
const into = (Vault) => ({ Publisher: { Type: 'vault', Params: { Vault } } })

test('partitions, later jobs and paths that flatten alike each keep their file', async () => {
  const owner = v.somebody(provider)
  const vault = await v.create(owner)
  const partitioned = container('echo 1 >/outputs/n', { Count: 3, task: into(vault) })
  for (const job of [partitioned, partitioned]) assertEnded(await run(job, owner.cli), 0)
  assert.deepEqual(await names(owner, vault), ['0-n', '0-n', '1-n', '1-n', '2-n', '2-n'])
  const alike = 'cd /outputs; mkdir -p a/b a-b; for f in a/b/c a-b/c a/b-c; do echo 1 >$f; done'
  assertEnded(await run(container(alike, { task: into(vault) }), owner.cli), 0)
  assert.equal(await filesSeenByJob(owner, vault), '9\n')
  const [{ cid }] = await events(owner, vault)
  assert.equal(filesIn(join(provider.dataDir, 'blobs')).filter((path) => path.endsWith(cid)).length, 1)
})

test('a rerun that comes at once drops no publication', async () => {
  const owner = v.somebody(provider)
  const vault = await v.create(owner)
  const id = await owner.submit(container('echo 1 >/outputs/n', { task: into(vault) }))
  for (const version of [1, 2]) {
    await until('its end', async () => (await owner.job(id)).state === 'completed', 5)
    await owner.ok('POST', `/api/v1/jobs/${id}/rerun`, { version })
  }
  const published = async () => (await owner.all(`/api/v1/jobs/${id}/history`)).filter(({ message }) => message.includes('are published'))
  await until('three publications', async () => (await published()).length === 3)
  assert.deepEqual([(await published()).map(({ version }) => version).sort(), await names(owner, vault)], [[1, 2, 3], ['n', 'n', 'n']])
})

test('the command writes them under each name, and a repeat of either changes nothing', async () => {
  const owner = v.somebody(provider)
  const [vault, paths] = [await v.create(owner), ['monday', 'tuesday'].map((name) => file(name, '0\n'))]
  const written = await json(['vault', 'write', vault, ...paths], owner.cli)
  assert.deepEqual(written.map((event) => event.filename), ['monday', 'tuesday'])
  assert.deepEqual(await json(['vault', 'write', vault, ...paths], owner.cli), written)
  assert.equal(await filesSeenByJob(owner, vault), '2\n')
})

test('so it does for a file that goes to the bucket in parts', async (t) => {
  const onAws = await fleet()
  t.after(onAws.end)
  const [vault, bytes] = [await v.create(onAws.user), v.noise(4_000_001)]
  for (const name of ['first', 'second']) await json(['vault', 'write', vault, file(name, bytes)], onAws.user.cli)
  assert.deepEqual(await names(onAws.user, vault), ['first', 'second'])
  assertEnded(await divebell(['vault', 'write', vault, file('second', bytes)], onAws.user.cli), 0, /second is in the vault already/)
})

test("writes at once make one event for each name, and Basin's signature adds none", async () => {
  const owner = v.somebody(provider)
  const vault = await v.create(owner)
  const writes = await Promise.all(range(4).map((n) => v.signedWrite(owner, vault, 'the same', { filename: `${n}` })))
  const answers = await Promise.all([...writes, ...writes].map((write) => v.send(provider, vault, write, 'the same')))
  assert.deepEqual(answers.map(({ status }) => status).sort(), [200, 200, 200, 200, 201, 201, 201, 201])
  assert.equal((await v.basinWrite(owner, vault, 'the same', { filename: 'replayed' })).status, 201)
  assert.deepEqual(await names(owner, vault), ['0', '1', '2', '3'])
})

test('each costs the quota only its records, and all go cold together', async () => {
  const { user } = await serve({ DIVEBELL_VAULT_QUOTA: `${1000 + 3 * 4096}` })
  const [vault, bytes] = [await v.create(user, { cacheMinutes: 0 }), v.noise(1000)]
  for (const filename of ['a', 'b', 'c']) await v.write(user, vault, bytes, { filename })
  assertRefused(await v.send(user.provider, vault, await v.signedWrite(user, vault, bytes, { filename: 'd' }), bytes), 403, /quota/)
  await until('the move', async () => (await events(user, vault)).every((event) => event.is_archived))
})
