// Contracts' jobs on private vaults. Whatever reaches the chain, anyone can read.
import assert from 'node:assert/strict'
import { describe, test } from 'node:test'
import { FEE, STDOUT, deployBridge, digestOf } from '../chain/support/bridge.mjs'
import { follower, newChain } from '../chain/support/network.mjs'
import { assertRefused } from '../jobs/support/api.mjs'
import { assertEnded, divebell, output, until } from '../jobs/support/command.mjs'
import { container } from '../jobs/support/files.mjs'
import { Dataset } from '../sandbox/support/owner.mjs'
import { setRules } from '../vaults/support.mjs'
import { askBridge, bridgeSpec, clientOf } from './support.mjs'

async function bridged({ secondsToSettle, isOperator = true } = {}) {
  const chain = await newChain()
  const [wallet, other] = [await chain.wallet(), await chain.wallet()]
  const contracts = await deployBridge(chain, isOperator ? wallet : other, secondsToSettle)
  const settings = { DIVEBELL_BRIDGE: contracts.bridge.address, DIVEBELL_SUBMITTERS: '*' }
  const provider = await follower(chain, settings, wallet)
  const [requester, data] = [clientOf(provider, await chain.wallet()), await Dataset.of(provider, {}, { secret: 'CANARY' })]
  await setRules(data.owner, data.vault, { allow: ['*'], algorithms: ['*'], publicResults: true, output: { review: true } })
  const spec = bridgeSpec('cat /inputs/*/*', [data.vault])
  const ask = () => askBridge(chain, contracts, requester, spec)
  async function inReview() {
    const request = await ask()
    const job = await until('the review', async () => [await request.job()].find((job) => job?.reviewUntil), 250)
    return { ...request, job }
  }
  return { chain, ...contracts, provider, wallet, requester, data, spec, ask, inReview }
}

describe("a contract's job", { concurrency: 3 }, () => {
  test('cannot be swapped for one that was submitted under its request id', async () => {
    const { bridge, requester, data, spec } = await bridged()
    const requestId = `bridge-8996-${bridge.address}-1-${digestOf(requester.address, spec, STDOUT).slice(2, 34)}`
    const job = container('cat /data/*', { inputs: data.inputs('/data') })
    assertRefused(await requester.send('POST', '/api/v1/jobs', { job, requestId }), 400, /kept for Ocean's and contracts' requests/)
  })

  test("tells its reviewer where the result goes, keeps the reviewer's reason off the chain, and is recorded there", async () => {
    const { bridge, requester, data, spec, inReview } = await bridged()
    const rejected = await inReview()
    const requestId = `bridge-8996-${bridge.address}-1-${digestOf(requester.address, spec, STDOUT).slice(2, 34)}`
    assert.equal((await requester.lookUp([requestId]))[0].jobId, rejected.job.id, 'this is the form of id that is kept')
    assert.match(await output(['review', 'show', rejected.job.id], data.owner.cli), /^Published +ON A CHAIN/m)
    await output(['review', 'reject', rejected.job.id, '--reason', 'it names Alice'], data.owner.cli)
    const { success, result } = await rejected.answer()
    assert.deepEqual([success, /Alice|rejected/.test(result)], [false, false])
    assert.match((await requester.job(rejected.job.id)).reason, /it names Alice/)

    const approved = await inReview()
    assert.match(await output(['review', 'approve', approved.job.id], data.owner.cli), /goes on a chain/)
    assert.equal((await approved.answer()).result, 'CANARY')
    const received = await data.owner.all(`/api/v1/audit/${approved.job.id}/received`)
    assert.deepEqual(received.map(({ to, path, bytes }) => [to, path, bytes]), [['chain:8996', 'stdout', 6]])
  })

  test('is not reviewed past its deadline', async () => {
    const { requester, inReview } = await bridged({ secondsToSettle: 600 })
    const { job } = await inReview()
    assert.equal(job.reviewUntil, job.createdAt + 1000 * job.timeouts.totalSeconds)
    assert.ok(job.timeouts.totalSeconds <= 480 && (await requester.results(job.id)).length === 0)
  })

  test('ends when its deposit is taken back', async () => {
    const { chain, bridge, requester, data, inReview } = await bridged()
    const { id, job } = await inReview()
    await chain.rpc.send('evm_increaseTime', [3601])
    await chain.mine()
    await (await bridge.reclaim(id)).wait()
    assert.equal((await requester.ended(job.id)).reason, 'its request on the chain has ended')
    assertEnded(await divebell(['review', 'approve', job.id], data.owner.cli), 1, /no such job waits/)
    await until('its results to go', async () => (await requester.job(job.id)).resultsGone)
  })

  test("is not run by a provider that is not the bridge's operator, until it is", async () => {
    const { bridge, signer, provider, wallet, requester, ask } = await bridged({ isOperator: false })
    const request = await ask()
    await provider.process.says(/this provider is not the bridge's operator/)
    assert.deepEqual(await requester.all('/api/v1/jobs'), [])
    await (await bridge.configure(await signer.getAddress(), wallet.address, FEE)).wait()
    await until('the job', request.job, 250)
  })
})
