// Jobs from contracts, in real containers, through downtime, crashes, stuck transactions and reorganisations.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { ethers } from 'ethers'
import { Client, person } from '../jobs/support/api.mjs'
import { until } from '../jobs/support/command.mjs'
import { BUSYBOX } from '../jobs/support/files.mjs'
import * as v from '../vaults/support.mjs'
import { CID, EXIT_CODE, FEE, STDERR, STDOUT, deploy, deployBridge, signerOn } from './support/bridge.mjs'
import { follower, newChain, rpcProxy } from './support/network.mjs'

const spec = (script, more) => ({
  Engine: 'docker',
  Verifier: 'noop',
  PublisherSpec: { Type: 'estuary' },
  Docker: { Image: BUSYBOX, Entrypoint: ['sh'], Parameters: ['-c', script] },
  Outputs: [{ Name: 'outputs', Path: '/outputs' }],
  Deal: { Concurrency: 1 },
  ...more
})

/** `sent` has each distinct transaction of the provider's. `onSend` may take the node's place for one. */
async function bridged(env = {}) {
  const chain = await newChain()
  const operator = await chain.wallet()
  const world = { chain, operator, sent: new Map(), ...(await deployBridge(chain, operator)) }
  const NETWORK_URL = await rpcProxy(chain, ({ method, params }, pass) => {
    if (method !== 'eth_sendRawTransaction') return undefined
    world.sent.set(params[0], ethers.utils.parseTransaction(params[0]))
    return world.onSend?.(pass)
  })
  world.provider = await follower(chain, { NETWORK_URL, DIVEBELL_BRIDGE: world.bridge.address, ...env }, operator)
  world.isFollowed = async () => {
    const head = (await chain.head()) - Number(env.DIVEBELL_CONFIRMATIONS ?? 0)
    await until('the follower', async () => (await v.call(world.provider, '/api/aquarius/chains/status/8996')).body.last_block >= head)
  }
  return world
}

test('each result type comes back, and each refusal with its reason', async () => {
  const ipfs = await v.ipfsNode()
  const { run, answer, bridge, signer } = await bridged({ DIVEBELL_IPFS_API: ipfs.url })
  await run(spec('echo rude'), STDOUT, { from: await deploy(signer, 'RudeCaller', bridge.address, true) })
  const job = spec('echo out; echo err >&2; echo made >/outputs/a.txt; exit 3')
  const ids = []
  for (const type of [STDOUT, STDERR, EXIT_CODE, CID]) ids.push(await run(job, type))
  const refusals = [
    ['{"Engine": ', /spec is invalid: it is not JSON/],
    [spec('true', { Docker: {} }), /Image is missing/],
    [spec('true', { Resources: { GPU: '1' } }), /environment is too small: .*GPU/],
    [spec('true', { Network: { Type: 'Full' } }), /asks for a network/],
    [spec('true', { Docker: { Image: `${process.env.ALGO_IMAGE}:none` } }), /image/],
    [spec('sleep 600', { Timeout: 1 }), /time limit of 1 s/],
    [spec('yes | head -c 4097'), /stdout is above the limit of 4096 bytes/]
  ]
  for (const refusal of refusals) refusal.push(await run(refusal[0]))

  const answers = await Promise.all(ids.map(answer))
  assert.deepEqual(answers, [[true, 'out\n'], [true, 'err\n'], [true, '3'], [true, ipfs.added[0].cid]])
  const pinned = Object.entries(ipfs.added[0].files).map(([name, bytes]) => [name, String(bytes)])
  assert.deepEqual(Object.fromEntries(pinned), { exitCode: '3', stdout: 'out\n', stderr: 'err\n', 'outputs/a.txt': 'made\n' })
  for (const [, reason, id] of refusals) {
    const [success, text] = await answer(id)
    assert.deepEqual([success, reason.test(text)], [false, true], text)
  }
})

test("a spec that asks for a GPU, as Lilypad's example does, is admitted where the environment has one", async () => {
  const { chain, bridge, provider } = await bridged({ DIVEBELL_ENVIRONMENTS: '[{"gpuNumber": 1}]' })
  const wallet = await chain.wallet(person().wallet.privateKey)
  const text = JSON.stringify(spec('true', { Resources: { GPU: '1' } }))
  await bridge.connect(await signerOn(chain, wallet)).runLilypadJob(wallet.address, text, STDOUT, { value: FEE })
  const requester = new Client(provider, { wallet, address: wallet.address })
  const job = await until('the job', async () => (await requester.all('/api/v1/jobs')).find(({ state }) => state === 'queued'))
  assert.deepEqual([job.resources.gpus, job.labels['lilypad-job']], [1, '1'])
})

test("a result from private data reaches the chain only if its owner's rules allow that", async () => {
  const { run, answer, provider, caller } = await bridged()
  const owner = v.somebody(provider)
  const vault = await v.create(owner, { private: true })
  await v.write(owner, vault, 'one two three')
  const job = spec('cat /inputs/* | wc -w', { Inputs: [{ StorageSource: 'Vault', Vault: vault, Path: '/inputs' }] })
  const rules = { allow: [caller.address], algorithms: ['*'] }
  const under = async (more, type) => (await v.setRules(owner, vault, { ...rules, ...more }), answer(await run(job, type)))
  const missing = await answer(await run({ ...job, Inputs: [{ ...job.Inputs[0], Vault: 'no.such' }] }))
  assert.match(missing[1], /they must allow the requester and the algorithm, and have publicResults/)
  assert.deepEqual([await under({}), await under({ publicResults: true, allow: [] })], [missing, missing])
  assert.deepEqual(await under({ publicResults: true, output: { logs: 'withhold' } }), [false, 'the data owner withholds stdout'])
  assert.deepEqual(await under({ publicResults: true }), [true, '3\n'])
  assert.match((await under({ publicResults: true }, CID))[1], /no IPFS node/)
})

test('requests made during downtime, or in one block, all get their answers', async () => {
  const { chain, provider, caller, answer, isFollowed } = await bridged({ DIVEBELL_CONFIRMATIONS: '2' })
  await isFollowed()
  await provider.process.end()
  await chain.rpc.send('evm_setAutomine', [false])
  for (const text of ['a', 'b']) await caller.run(JSON.stringify(spec(`echo ${text}`)), STDOUT, { value: FEE, gasLimit: 1e6 })
  await chain.mine(2)
  await chain.rpc.send('evm_setAutomine', [true])
  await provider.start()
  await isFollowed()
  const last = async () => (await v.call(provider, '/api/aquarius/chains/status/8996')).body.last_block
  assert.equal(await last(), (await chain.head()) - 2, 'their block is not yet deep enough')
  await chain.mine()
  assert.deepEqual([await answer(1), await answer(2)], [[true, 'a\n'], [true, 'b\n']])
})

for (const [when, isTaken] of [['after the node has taken the reply', true], ['before the reply reaches the node', false]]) {
  test(`a crash ${when} sends no second one`, async () => {
    const world = await bridged()
    const { chain, provider, run, answer, settlements, sent, operator } = world
    const id = await run(spec('echo once'))
    await chain.rpc.send('evm_setAutomine', [false])
    await new Promise((crashed) => {
      world.onSend = async (pass) => {
        if (isTaken) await pass()
        world.onSend = undefined
        crashed(await provider.process.end())
        return {}
      }
    })
    const sentAgain = new Promise((again) => (world.onSend = (pass) => pass().finally(again)))
    await provider.start()
    await sentAgain
    await chain.mine()
    assert.deepEqual(await answer(id), [true, 'once\n'])
    assert.deepEqual([sent.size, (await settlements()).length, await chain.rpc.getTransactionCount(operator.address)], [1, 1, 1])
  })
}

test('a stuck reply is replaced at a higher price, under the same nonce', async () => {
  const world = await bridged({ DIVEBELL_REPRICE_SECONDS: '1' })
  const prices = () => [...world.sent.values()].map(({ gasPrice }) => gasPrice.toBigInt())
  // The node takes them, and no miner does until the third price.
  world.onSend = () => (world.sent.size < 3 ? { result: ethers.constants.HashZero } : undefined)
  assert.deepEqual(await world.answer(await world.run(spec('echo late'))), [true, 'late\n'])
  assert.deepEqual([...world.sent.values()].map(({ nonce }) => nonce), [0, 0, 0])
  assert.ok(prices()[0] * 11n < prices()[1] * 10n && prices()[1] * 11n < prices()[2] * 10n, `${prices()}`)
})

test('after a reorganisation, an id that went to another request gets that one its own result', async () => {
  const { chain, run, answer } = await bridged()
  const reorganise = await chain.fork()
  assert.deepEqual(await answer(await run(spec('echo dropped'))), [true, 'dropped\n'])
  assert.equal(await reorganise(() => run(spec('echo kept'))), 1)
  assert.deepEqual(await answer(1), [true, 'kept\n'])
})

test('a reply that a reorganisation drops is sent again, and its job is not run again', async () => {
  const world = await bridged()
  const forked = new Promise((done) => {
    world.onSend = async () => {
      world.onSend = undefined
      done({ reorganise: await world.chain.fork() })
    }
  })
  const id = await world.run(spec('echo $BACALHAU_JOB_ID'))
  const [first, { reorganise }] = [await world.answer(id), await forked]
  await reorganise()
  assert.deepEqual(await world.answer(id), first)
  assert.equal((await world.settlements()).length, 1)
})
