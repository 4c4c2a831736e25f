// To a stranger, a private vault and the jobs on it are exactly like ones that are not there, on every route.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { wasm } from '../jobs/support/files.mjs'
import { Consumer, open } from '../sandbox/support/consumer.mjs'
import { Dataset } from '../sandbox/support/owner.mjs'
import * as v from '../vaults/support.mjs'

const provider = await open()
const [analyst, stranger, data] = [new Consumer(provider), v.somebody(provider), await Dataset.of(provider, {})]
await v.setRules(data.owner, data.vault, { allow: [analyst.address], algorithms: ['*'], output: { review: true } })
const [{ cid }] = await data.owner.get(`/vaults/${data.vault}/events`)
const job = await analyst.submit(wasm('cat /data/0-secret', { inputs: data.inputs('/data') }))
await analyst.when(job, ({ reviewUntil }) => reviewUntil)

const REAL = { job, vault: data.vault, cid }
const ABSENT = { job: 'f'.repeat(32), vault: data.vault.replace('.data', '.none'), cid: await v.ipfsCid([Buffer.from('none')]) }

/** `ask` gets the names, and its answers must differ in nothing but those. */
async function assertAlike(what, ask) {
  const answer = async (names) => {
    const { status, body } = await ask(names)
    return [status, Object.values(names).reduce((text, name) => text.replaceAll(name, '_'), JSON.stringify(body))]
  }
  const real = await answer(REAL)
  assert.deepEqual(real, await answer(ABSENT), what)
  assert.ok(real[0] < 500, what)
}

test('every route that names a job, a vault or a file answers alike', async () => {
  const { paths } = (await v.call(provider, '/spec')).body
  const routes = Object.entries(paths).flatMap(([path, methods]) => Object.entries(methods).map(([method, about]) => ({ path, method: method.toUpperCase(), about })))
  assert.deepEqual(routes.filter(({ about }) => !about['x-gives']), [])
  const naming = routes.filter(({ path }) => /\{(job|vault|cid)\}/.test(path))
  assert.ok(naming.length >= 25, `only ${naming.length} routes were found`)
  for (const { path, method } of naming) {
    const body = method === 'GET' ? undefined : path.endsWith('{vault}') ? '{}' : '{"version": 1}'
    const target = (names) => `${path.replace(/\{(\w+)\}/g, (_, name) => ({ ...names, execution: 'v1-p0-a1' })[name] ?? 0)}?version=1`
    await assertAlike(`signed ${method} ${path}`, (names) => stranger.send(method, target(names), body))
    await assertAlike(`unsigned ${method} ${path}`, (names) => v.call(provider, target(names), { method, body }))
  }
})

test('a write, a creation and a job that name the vault are answered alike', async () => {
  await assertAlike('a Basin write', ({ vault }) => v.basinWrite(stranger, vault, 'x'))
  await assertAlike('a signed write', async ({ vault }) => v.send(provider, vault, await v.signedWrite(stranger, vault, 'x'), 'x'))
  for (const { address } of [data.owner, stranger]) {
    await assertAlike("Basin's creation", ({ vault }) => v.basinCreate(provider, vault, { account: address }))
  }
  const submit = (more) => stranger.send('POST', '/api/v1/jobs', { job: wasm('', more) })
  await assertAlike('an input', ({ vault }) => submit({ inputs: [v.fromVault(vault)] }))
  await assertAlike('a publisher', ({ vault }) => submit({ task: { Publisher: { Type: 'vault', Params: { Vault: vault } } } }))
  assert.equal((await data.owner.all('/api/v1/audit')).length, 1)
})
